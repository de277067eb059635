// Runs a sketch on this computer, as the core that ARDUINO_ARCH_* names. Serial is standard input
// and output. The microphone plays sound.raw (24-bit values in 32) over and over, from when it is
// started. The environment has the rest; see `setting`.
#include <Arduino.h>
#include <assert.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include <deque>
#include <vector>

void setup();
void loop();

static double setting(const char *name, double usual = 0) {
    return getenv(name) ? atof(getenv(name)) : usual;
}

// ---- Time, and the microphone ----

static uint64_t now, startedAt;  // microseconds
static uint64_t ticks;           // samples since the microphone was started
static std::vector<int32_t> sound;
static void (*onTick)();  // the hardware, at 8 kHz

static int32_t level(uint64_t at) { return sound[at % sound.size()]; }
static inline int reading(int bits) {
    return (level((now - startedAt) / 125) + (1 << 23)) >> (24 - bits);
}
static inline void start(void (*tick)()) { onTick = tick, startedAt = now; }

// The main program spends this long. Interrupts come on top.
static void spend(uint64_t left) {
    static bool inInterrupt;
    while (onTick && !inInterrupt && now + left >= startedAt + 125 * (ticks + 1)) {
        left -= startedAt + 125 * (ticks + 1) - now;
        now = startedAt + 125 * (ticks + 1);
        inInterrupt = true, onTick(), inInterrupt = false;
        ticks++;
        assert(now < startedAt + 125 * (ticks + 1));  // or the main program would never run
    }
    now += left;
}

uint32_t micros() { return spend(1), (uint32_t)(now - 1500000); }  // so it wraps early
uint32_t millis() { return spend(1), (uint32_t)(now / 1000); }

// The models take as long as on a Cortex-M0+ at 48 MHz, at two cycles an instruction, and more.
extern "C" {
__attribute__((weak)) void __real_chest_push(void *, const int16_t *, size_t);
__attribute__((weak)) int __real_chest_classify(int16_t *, size_t, void *);
void __wrap_chest_push(void *stream, const int16_t *x, size_t count) {
    if (onTick || startedAt) spend(30 * count);
    __real_chest_push(stream, x, count);
}
int __wrap_chest_classify(int16_t *x, size_t count, void *result) {
    if (onTick || startedAt) spend(20 * count);
    return __real_chest_classify(x, count, result);
}
}

// ---- Serial: a UART at BAUD, or USB. At STALL_AT seconds a write blocks for STALL.
// It then fails, unless the port DELIVERS. ----

SerialPort Serial;

void SerialPort::begin(unsigned long) { fcntl(0, F_SETFL, O_NONBLOCK); }
SerialPort::operator bool() { return true; }
void SerialPort::flush() {}

int SerialPort::read() {
    static uint64_t askedAt;
    unsigned char byte;
    if (now < askedAt + 1000) return -1;
    if (::read(0, &byte, 1) == 1) return byte;
    return askedAt = now, -1;
}

size_t SerialPort::write(const uint8_t *bytes, size_t count) {
    static double stall = setting("STALL"), baud = setting("BAUD", 4e6);
    if (stall && now > 1e6 * setting("STALL_AT") && bytes[0] != '{') {
        for (const uint64_t until = now + 1e6 * stall; now < until;) spend(100);
        stall = 0;
        if (!setting("DELIVERS")) return 0;
    }
    spend(1e7 * count / baud);
    for (size_t sent = 0; sent < count;) {
        sent += std::max<ssize_t>(0, ::write(1, bytes + sent, count - sent));
    }
    return count;
}

// ---- The analogue input ----

static int resolution = 10;

void analogReadResolution(int bits) { resolution = bits; }

int analogRead(pin_size_t pin) {
    assert(pin == A0);
    if (!startedAt) startedAt = now;
    const int value = reading(resolution);
#ifdef ARDUINO_ARCH_SAMD
    ADC->CTRLA.reg = 0;
    spend(850);  // two conversions, at the 512th of the clock that the core leaves
#else
    static const uint64_t takes = setting("READING", 22);
    spend(takes);
#endif
    return value;
}

#ifdef ARDUINO_ARCH_SAMD
Adc ADC[1] = {{{0}, {0x720}, {0}, {0}, {}}};
Gclk GCLK[1];
Tc TC4[1];

void NVIC_EnableIRQ(IRQn_Type) {
    start([] {
        auto &timer = TC4->COUNT16;
        assert(GCLK->CLKCTRL.reg == 0x401c && timer.CTRLA.reg == 0x22);
        assert(timer.INTENSET.reg == 0x10);
        assert(F_CPU / (timer.CC[0].reg + 1) == 8000);
        const int divisor = 4 << (ADC->CTRLB.reg >> 8), clocks = 32 + 7;  // to sample and convert
        assert(ADC->CTRLA.reg == 2 && !(ADC->CTRLB.reg & 0x30) && divisor * clocks < F_CPU / 8000);
        assert(ADC->SWTRIG.reg == 2);
        ADC->RESULT.reg = (level(ticks) + (1 << 23)) >> 12;
        ADC->SWTRIG.reg = timer.INTFLAG.reg = 0;
        TC4_Handler();
        assert(timer.INTFLAG.reg == 0x10);  // or it would be called again at once
        spend(4);
    });
}
#endif

#ifdef ARDUINO_ARCH_RENESAS
#include <FspTimer.h>

static GPTimerCbk_f onOverflow;
static int steps;

int8_t FspTimer::get_available_timer(uint8_t &, bool) { return setting("BUSY") ? -1 : 4; }
bool FspTimer::begin(timer_mode_t, uint8_t, uint8_t, float hz, float, GPTimerCbk_f call, void *) {
    return onOverflow = call, hz == 8000 && steps++ == 0;
}
bool FspTimer::setup_overflow_irq(uint8_t, void (*)()) { return steps++ == 1; }
bool FspTimer::open() { return steps++ == 2; }
bool FspTimer::start() {
    ::start([] { startedAt += 125, onOverflow(nullptr), startedAt -= 125; });  // hears level(ticks)
    return steps++ == 3;
}
#endif

// ---- I2S ----

#if defined(ARDUINO_ARCH_RP2040) || defined(ARDUINO_ARCH_ESP32)
typedef std::vector<int32_t> Buffer;
static std::deque<Buffer *> filled;
static size_t bufferCount, bufferWords, at;

// Adds this tick's frame to a buffer, and returns whether that is full. A microphone on other pins
// is not heard. The low byte of a slot is noise, and nothing drives the right one.
static bool clockIn(Buffer &buffer, int sck, int ws, int sd) {
    static const bool wired = sck == setting("SCK") && ws == setting("WS") && sd == setting("SD");
    static size_t word;
    buffer[word++] = wired ? level(ticks) * 256 + rand() % 256 : 0;
    buffer[word++] = 0;
    return !(word %= bufferWords);
}
#endif

#ifdef ARDUINO_ARCH_RP2040
#include <I2S.h>

// Two DMA channels take turns. With no empty buffer left, both write the second active one, and
// the first keeps its old sound until there is room again.
static std::deque<Buffer *> empty;
static Buffer *active[2], *written;
static void (*onReceived)();
static int bclk = 26, data = 28, bits = 16;

I2S::I2S(PinMode direction) { assert(direction == INPUT); }
bool I2S::setBCLK(pin_size_t pin) { return bclk = pin, true; }
bool I2S::setDATA(pin_size_t pin) { return data = pin, true; }
bool I2S::setBitsPerSample(int bps) { return bits = bps, true; }
bool I2S::setBuffers(size_t n, size_t words, int32_t) {
    return bufferCount = n, bufferWords = words, true;
}
void I2S::onReceive(void (*call)()) { onReceived = call; }

bool I2S::begin(long rate) {
    assert(rate == 8000 && bits == 32 && bufferCount >= 3 && bufferCount * bufferWords * 4 < 65536);
    if (setting("BUSY")) return false;
    for (size_t i = 0; i < bufferCount; i++) {
        if (i < 2) active[i] = new Buffer(bufferWords);
        else empty.push_back(new Buffer(bufferWords));
    }
    written = active[0];
    start([] {
        if (!clockIn(*written, bclk, bclk + 1, data)) return;
        written = active[1];
        if (!empty.empty()) {
            filled.push_back(active[0]);
            active[0] = active[1], active[1] = empty.front();
            empty.pop_front();
        }
        onReceived();
    });
    return true;
}

size_t I2S::read(int32_t *value, bool sync) {
    while (sync && filled.empty()) spend(1);
    if (filled.empty()) return 0;
    *value = (*filled.front())[at++];
    if (at == bufferWords) empty.push_back(filled.front()), filled.pop_front(), at = 0;
    return spend(1), 1;
}
#endif

#ifdef ARDUINO_ARCH_ESP32
#include <driver/i2s_std.h>

// DMA goes round a ring. The queue holds all its buffers but one, and then drops the oldest.
static std::vector<Buffer> ring;
static i2s_std_config_t format;
static i2s_event_callbacks_t callbacks;

esp_err_t gpio_pulldown_en(gpio_num_t) { return ESP_OK; }

esp_err_t i2s_new_channel(const i2s_chan_config_t *config, i2s_chan_handle_t *tx,
                          i2s_chan_handle_t *) {
    bufferCount = config->dma_desc_num, bufferWords = 2 * config->dma_frame_num;
    assert(!tx && config->role == I2S_ROLE_MASTER && 4 * bufferWords <= 4092);
    ring.assign(bufferCount, Buffer(bufferWords));
    return setting("BUSY") ? ESP_ERR_INVALID_STATE : ESP_OK;
}

esp_err_t i2s_channel_init_std_mode(i2s_chan_handle_t, const i2s_std_config_t *config) {
    format = *config;
    assert(format.clk_cfg.sample_rate_hz == 8000 && format.slot_cfg.data_bit_width == 32);
    assert(format.slot_cfg.slot_mode == I2S_SLOT_MODE_STEREO);
    return ESP_OK;
}

esp_err_t i2s_channel_register_event_callback(i2s_chan_handle_t,
                                              const i2s_event_callbacks_t *given, void *) {
    return onTick ? ESP_ERR_INVALID_STATE : (callbacks = *given, ESP_OK);
}

esp_err_t i2s_channel_enable(i2s_chan_handle_t) {
    start([] {
        static size_t turn;
        Buffer &buffer = ring[turn % bufferCount];
        if (!clockIn(buffer, format.gpio_cfg.bclk, format.gpio_cfg.ws, format.gpio_cfg.din)) return;
        callbacks.on_recv(nullptr, nullptr, nullptr);
        if (filled.size() == bufferCount - 1) filled.pop_front();
        filled.push_back(&buffer), turn++;
    });
    return ESP_OK;
}

esp_err_t i2s_channel_read(i2s_chan_handle_t, void *to, size_t size, size_t *got,
                           uint32_t timeout) {
    assert(size == 4 * bufferWords && !timeout && !at);  // all that is imitated
    spend(10);
    if (filled.empty()) return *got = 0, ESP_ERR_TIMEOUT;
    memcpy(to, filled.front()->data(), *got = size);
    return filled.pop_front(), ESP_OK;
}
#endif

// Runs for SECONDS. With PACE, it keeps to that many times real time, for a host to talk to.
int main() {
    FILE *file = fopen("sound.raw", "rb");
    for (int32_t value; fread(&value, 4, 1, file);) sound.push_back(value);
    const double pace = setting("PACE"), end = 1e6 * setting("SECONDS");
    setup();
    for (uint64_t sleptAt = now; now < end; spend(20)) {
        loop();
        if (pace && now > sleptAt + 20000) usleep((now - sleptAt) / pace), sleptAt = now;
    }
}
