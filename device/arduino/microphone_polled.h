// An analogue microphone on A0, for a core whose timers we do not know. It cannot sample while the
// model computes, so the two take turns, and the sound between turns is lost. The sketch defines
// SAMPLES_A_TURN.
#pragma once

#include "block.h"

namespace microphone {

const bool RUNS_ALONE = false;
const uint32_t PERIOD = 1000000 / RATE;  // microseconds
const uint32_t TOLERANCE = 4 * PERIOD;   // for an interrupt, but not for a slow ADC
const size_t BUFFERS = (SAMPLES_A_TURN + BLOCK - 1) / BLOCK;

static int16_t turn[BUFFERS * BLOCK];
static uint32_t due;       // when the next sample is, by micros()
static uint32_t captured;  // blocks, with those that were lost

static const char *begin() {
    analogRead(A0);  // the first reading may have to start the ADC
    const uint32_t began = micros();
    for (int i = 0; i < 16; i++) analogRead(A0);
    due = micros();
    return due - began < 16 * PERIOD ? NULL : "analogRead is too slow for 8000 samples a second";
}

// Returns whether every sample was in time. At another rate, the model would give wrong answers.
static bool takeTurn() {
    for (; (int32_t)(micros() - due) > (int32_t)TOLERANCE; due += BLOCK * PERIOD) captured++;
    bool inTime = true;
    for (size_t i = 0; i < BUFFERS * BLOCK; i++, due += PERIOD) {
        int32_t late;
        while ((late = (int32_t)(micros() - due)) < 0) {}
        inTime &= (uint32_t)late <= TOLERANCE + PERIOD;
        turn[i] = (int16_t)((analogRead(A0) - 512) * 64);
    }
    captured += BUFFERS;
    return inTime;
}

static bool next(Block &block) {
    static size_t waiting;  // blocks
    if (!waiting && !takeTurn()) return false;
    if (!waiting) waiting = BUFFERS;
    memcpy(block.samples, turn + (BUFFERS - waiting) * BLOCK, sizeof block.samples);
    block.index = captured - waiting--;
    block.alive = true;
    return true;
}

}  // namespace microphone
