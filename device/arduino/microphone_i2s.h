// An I2S microphone such as the INMP441, with L/R to ground, on the pins of stethokit's circuit.
// DMA fills a queue of blocks in the background.
#pragma once

#include "block.h"

#ifdef ARDUINO_ARCH_RP2040
#include <I2S.h>
#elif __has_include(<driver/i2s_std.h>)
#include <driver/gpio.h>
#include <driver/i2s_std.h>
#else
#error "This sketch needs version 3 or later of the core 'esp32 by Espressif Systems'."
#endif

namespace microphone {

const bool RUNS_ALONE = true;
const int GAIN = 4;            // in steps of 6 dB, as chest sounds are quiet
const uint32_t WARM_UP = 44;   // blocks. An INMP441 is silent for 512 ms, and then settles.
const uint32_t BUFFERS = 32;   // of a block each. DMA is busy with two, and the rest can wait.

static volatile uint32_t captured;  // blocks
static int32_t slots[2 * BLOCK];    // left and right in turn, with 24 bits at the top of each

#ifdef ARDUINO_ARCH_RP2040
const int sckPin = 16, sdPin = 18;  // WS is always the pin after SCK

static I2S bus(INPUT);

static void __not_in_flash_func(countBlock)() { captured = captured + 1; }

static const char *begin() {
    bus.setBCLK(sckPin);
    bus.setDATA(sdPin);
    bus.setBitsPerSample(32);
    bus.setBuffers(BUFFERS, 2 * BLOCK);
    bus.onReceive(countBlock);
    return bus.begin(RATE) ? NULL : "I2S did not start: is its PIO or DMA in use?";
}

static bool readSlots() {
    if (!bus.read(&slots[0], false)) return false;
    for (size_t i = 1; i < 2 * BLOCK; i++) bus.read(&slots[i], true);  // a block comes whole
    return true;
}
#else
#if CONFIG_IDF_TARGET_ESP32  // the first ESP32 has its flash on GPIO 6
const gpio_num_t sckPin = GPIO_NUM_26, wsPin = GPIO_NUM_25, sdPin = GPIO_NUM_33;
#else
const gpio_num_t sckPin = GPIO_NUM_4, wsPin = GPIO_NUM_5, sdPin = GPIO_NUM_6;
#endif

static i2s_chan_handle_t bus;

static bool IRAM_ATTR countBlock(i2s_chan_handle_t, i2s_event_data_t *, void *) {
    captured = captured + 1;
    return false;
}

static const char *begin() {
    i2s_chan_config_t channel = I2S_CHANNEL_DEFAULT_CONFIG(I2S_NUM_AUTO, I2S_ROLE_MASTER);
    channel.dma_desc_num = BUFFERS;
    channel.dma_frame_num = BLOCK;
    const i2s_std_config_t format = {
        .clk_cfg = I2S_STD_CLK_DEFAULT_CONFIG(RATE),
        .slot_cfg =
            I2S_STD_PHILIPS_SLOT_DEFAULT_CONFIG(I2S_DATA_BIT_WIDTH_32BIT, I2S_SLOT_MODE_STEREO),
        .gpio_cfg = {.mclk = I2S_GPIO_UNUSED, .bclk = sckPin, .ws = wsPin,
                     .dout = I2S_GPIO_UNUSED, .din = sdPin, .invert_flags = {}},
    };
    i2s_event_callbacks_t callbacks = {};
    callbacks.on_recv = countBlock;
    const bool started = i2s_new_channel(&channel, NULL, &bus) == ESP_OK &&
                         i2s_channel_init_std_mode(bus, &format) == ESP_OK &&
                         i2s_channel_register_event_callback(bus, &callbacks, NULL) == ESP_OK &&
                         i2s_channel_enable(bus) == ESP_OK;
    gpio_pulldown_en(sdPin);
    return started ? NULL : "I2S did not start: is it in use, or is memory short?";
}

static bool readSlots() {
    size_t bytes;
    return i2s_channel_read(bus, slots, sizeof slots, &bytes, 0) == ESP_OK;
}
#endif

// From the left slots to samples, as stethokit's firmware does: keeps 21 bits, removes the offset,
// and applies a saturating gain.
static void condition(Block &block, bool settling) {
    static int32_t offset;                  // with 9 fraction bits
    const int slowness = settling ? 5 : 9;  // a corner of 2.5 Hz, once settled
    block.alive = false;
    for (size_t i = 0; i < BLOCK; i++) {
        const int32_t raw = slots[2 * i] >> 8;
        const int32_t value = (raw >> 3) - (offset >> 9);
        const int32_t sample = (value * (1 << GAIN) + 16) >> 5;
        offset += value * 512 >> slowness;
        block.samples[i] = (int16_t)constrain(sample, -32768, 32767);
        block.alive |= raw != 0 && raw != -1;
    }
}

static bool next(Block &block) {
    static uint32_t taken;  // blocks
    static bool stale;
    if (!readSlots()) return false;
    if (captured - taken > BUFFERS - 2) {  // the queue overflowed: empty it, to find our place
        do {
            taken = captured;
            while (readSlots()) {}
        } while (taken != captured);
        stale = true;  // on an RP2040, the next block is one from before the gap
        return false;
    }
    const uint32_t index = taken++;
    if (stale) return stale = false;
    condition(block, index < WARM_UP);
    block.index = index - WARM_UP;
    return index >= WARM_UP;
}

}  // namespace microphone
