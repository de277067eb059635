// Of arduino-pico.
#pragma once

#include <Arduino.h>

class I2S {
public:
    I2S(PinMode direction = OUTPUT);
    bool setBCLK(pin_size_t pin);
    bool setDATA(pin_size_t pin);
    bool setBitsPerSample(int bps);
    bool setBuffers(size_t buffers, size_t bufferWords, int32_t silenceSample = 0);
    void onReceive(void (*)(void));
    bool begin(long sampleRate);
    size_t read(int32_t *val, bool sync);
};
