// What each microphone gives the sketch. A microphone's header defines these in `microphone`:
//
//     const char *begin()      starts it, and returns NULL or what went wrong
//     bool next(Block &block)  gives the oldest block that waits, if there is one
//     RUNS_ALONE               whether it samples while the sketch does something else
#pragma once

#include <Arduino.h>

namespace microphone {

const uint32_t RATE = 8000;
const size_t BLOCK = 128;  // samples: 16 ms

struct Block {
    uint32_t index;  // since the start. It jumps over any that were lost.
    bool alive;      // false if nothing seems to be on the data pin
    int16_t samples[BLOCK];
};

}  // namespace microphone
