// What the example uses of Arduino's cores, with their signatures. The other headers here do the
// same for their libraries, and core.cpp runs them all on a clock of its own.
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define constrain(x, low, high) ((x) < (low) ? (low) : ((x) > (high) ? (high) : (x)))
#define IRAM_ATTR
#define __not_in_flash_func(name) name
#define F_CPU 48000000L

typedef uint8_t pin_size_t;
enum PinMode { INPUT, OUTPUT };
const pin_size_t A0 = 14;

uint32_t micros();
uint32_t millis();
int analogRead(pin_size_t pin);
void analogReadResolution(int bits);

struct SerialPort {
    void begin(unsigned long baud);
    operator bool();
    int read();
    size_t write(const uint8_t *bytes, size_t count);
    void flush();
    size_t print(const char *text) { return write((const uint8_t *)text, strlen(text)); }
    size_t println(const char *text) { return print(text) + print("\r\n"); }
};
extern SerialPort Serial;

#ifdef ARDUINO_ARCH_SAMD
#include "sam.h"
#endif
