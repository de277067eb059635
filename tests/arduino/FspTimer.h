// Of ArduinoCore-renesas.
#pragma once

#include <Arduino.h>

#define GPT_TIMER (0)

enum timer_mode_t { TIMER_MODE_PERIODIC };
struct timer_callback_args_t {};
using GPTimerCbk_f = void (*)(timer_callback_args_t *);

class FspTimer {
public:
    static int8_t get_available_timer(uint8_t &type, bool force = false);
    bool begin(timer_mode_t mode, uint8_t type, uint8_t channel, float freq_hz, float duty_perc,
               GPTimerCbk_f cbk = nullptr, void *ctx = nullptr);
    bool setup_overflow_irq(uint8_t priority = 12, void (*isr_fnc)() = nullptr);
    bool open();
    bool start();
};
