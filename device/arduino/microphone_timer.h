// An analogue microphone on A0, biased to half the supply and low-passed below 4 kHz. A timer's
// interrupt reads it into a small ring, on a SAMD21 or an UNO R4.
#pragma once

#include "block.h"

#ifdef ARDUINO_ARCH_RENESAS
#include <FspTimer.h>
#endif

namespace microphone {

const bool RUNS_ALONE = true;
const uint32_t BUFFERS = 8;  // of a block each. One is being filled, and the rest can wait.

static volatile int16_t ring[BUFFERS][BLOCK];
static volatile uint32_t captured;  // blocks

// Takes a reading of 12 bits. The models remove what offset is left.
static void store(int reading) {
    static size_t filled;
    ring[captured % BUFFERS][filled] = (int16_t)((reading - 2048) * 16);
    filled = (filled + 1) % BLOCK;
    if (!filled) captured = captured + 1;
}

#ifdef ARDUINO_ARCH_RENESAS
static FspTimer timer;

static void tick(timer_callback_args_t *) { store(analogRead(A0)); }

static const char *begin() {
    analogReadResolution(12);
    analogRead(A0);  // the first reading opens the ADC
    uint8_t type = GPT_TIMER;
    const int8_t channel = FspTimer::get_available_timer(type);
    const bool started =
        channel >= 0 && timer.begin(TIMER_MODE_PERIODIC, type, channel, (float)RATE, 50.0f, tick) &&
        timer.setup_overflow_irq() && timer.open() && timer.start();
    return started ? NULL : "no timer is free to pace the microphone";
}
#else
// analogRead takes longer than a period here, so each tick collects the conversion that the one
// before it started.
extern "C" void TC4_Handler() {
    TC4->COUNT16.INTFLAG.reg = TC_INTFLAG_MC0;
    store(ADC->RESULT.reg);
    ADC->SWTRIG.reg = ADC_SWTRIG_START;
}

static const char *begin() {
    analogRead(A0);  // chooses the pin, and leaves the ADC off
    ADC->CTRLB.reg = ADC_CTRLB_PRESCALER_DIV32 | ADC_CTRLB_RESSEL_12BIT;
    while (ADC->STATUS.bit.SYNCBUSY) {}
    ADC->CTRLA.reg = ADC_CTRLA_ENABLE;
    while (ADC->STATUS.bit.SYNCBUSY) {}
    ADC->SWTRIG.reg = ADC_SWTRIG_START;

    GCLK->CLKCTRL.reg = GCLK_CLKCTRL_CLKEN | GCLK_CLKCTRL_GEN_GCLK0 | GCLK_CLKCTRL_ID(GCM_TC4_TC5);
    while (GCLK->STATUS.bit.SYNCBUSY) {}
    TC4->COUNT16.CTRLA.reg = TC_CTRLA_MODE_COUNT16 | TC_CTRLA_WAVEGEN_MFRQ;
    TC4->COUNT16.CC[0].reg = F_CPU / RATE - 1;
    while (TC4->COUNT16.STATUS.bit.SYNCBUSY) {}
    TC4->COUNT16.INTENSET.reg = TC_INTENSET_MC0;
    NVIC_EnableIRQ(TC4_IRQn);
    TC4->COUNT16.CTRLA.reg |= TC_CTRLA_ENABLE;
    return NULL;
}
#endif

static bool next(Block &block) {
    static uint32_t taken;  // blocks
    if (taken == captured) return false;
    for (size_t i = 0; i < BLOCK; i++) block.samples[i] = ring[taken % BUFFERS][i];
    if (captured - taken >= BUFFERS) {  // it was overwritten
        taken = captured;
        return false;
    }
    block.index = taken++;
    block.alive = true;
    return true;
}

}  // namespace microphone
