// The serial lines of stethokit's firmware, a JSON object on each, and the host's one-letter
// commands. `stetho listen --port` and the web page are at the other end.
#pragma once

#include <Arduino.h>

namespace lines {

static uint32_t dropped;  // lines that the port did not take whole

// Writes one line, field by field: Line("notice").text("message", "hello").end();
class Line {
public:
    explicit Line(const char *type) {
        raw(cut() ? "\r\n{\"version\":1" : "{\"version\":1");
        cut() = false;
        text("type", type);
    }

    Line &whole(const char *name, uint64_t value) { return key(name).digits(value); }

    // A score of the model, as 0 to 1. Five decimals tell each from the next.
    Line &share(const char *name, int32_t q15) {
        const uint32_t scaled = ((uint32_t)q15 * 3125 + 512) / 1024;
        return whole(name, scaled / 100000).put('.').digits(scaled % 100000, 5);
    }

    // From tenths. Zero means unsure.
    Line &rate(const char *name, int32_t tenths) {
        if (!tenths) return key(name).raw("null");
        return whole(name, tenths / 10).put('.').digits(tenths % 10);
    }

    Line &text(const char *name, const char *value) { return key(name).quoted(value); }

    Line &texts(const char *name, const char *const *values, size_t count) {
        key(name).put('[');
        for (size_t i = 0; i < count; i++) raw(i ? "," : "").quoted(values[i]);
        return put(']');
    }

    Line &wholes(const char *name, const int32_t *values, size_t count) {
        key(name).put('[');
        for (size_t i = 0; i < count; i++) raw(i ? "," : "").digits(values[i]);
        return put(']');
    }

    Line &base64(const char *name, const uint8_t *bytes, size_t count) {
        static const char LETTERS[] =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
        key(name).put('"');
        for (size_t i = 0; i < count; i += 3) {
            uint32_t three = 0;
            for (size_t k = i; k < i + 3; k++) three = three << 8 | (k < count ? bytes[k] : 0);
            for (size_t k = 0; k < 4; k++) {
                put(i + k > count ? '=' : LETTERS[three >> (18 - 6 * k) & 63]);
            }
        }
        return put('"');
    }

    void end() {
        raw("}\r\n").send();
        dropped += cut();
    }

private:
    uint8_t packet[63];  // a full USB packet of 64 might wait for another
    size_t filled = 0;

    // Whether the latest line was cut short. Its rest is left out, and the next line ends it.
    static bool &cut() {
        static bool wasCut;
        return wasCut;
    }

    void send() {
        if (filled && !cut()) cut() = Serial.write(packet, filled) != filled;
        filled = 0;
    }

    Line &put(char character) {
        packet[filled++] = character;
        if (filled == sizeof packet) send();
        return *this;
    }

    Line &raw(const char *characters) {
        while (*characters) put(*characters++);
        return *this;
    }

    Line &key(const char *name) { return put(',').quoted(name).put(':'); }

    Line &digits(uint64_t value, int least = 1) {
        char reversed[20];
        int count = 0;
        for (; value || count < least; value /= 10) reversed[count++] = '0' + value % 10;
        while (count) put(reversed[--count]);
        return *this;
    }

    // A brace is escaped too, as `command` takes one for the start of an echoed line.
    Line &quoted(const char *value) {
        static const char NIBBLES[] = "0123456789abcdef";
        if (!value) return raw("null");
        put('"');
        for (uint8_t byte; (byte = *value++);) {
            if (byte >= ' ' && !strchr("\"\\{", byte)) put(byte);
            else raw("\\u00").put(NIBBLES[byte >> 4]).put(NIBBLES[byte & 15]);
        }
        return put('"');
    }
};

static void notice(const char *message) { Line("notice").text("message", message).end(); }

static void audio(uint64_t start, const int16_t *samples, size_t count) {
    static uint32_t sequence;
    const uint8_t *const bytes = (const uint8_t *)samples;
    uint32_t crc = 0xffffffff;
    for (size_t i = 0; i < 2 * count; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
    }
    Line line("audio");
    line.whole("sequence", sequence++).whole("start", start).whole("crc", (uint32_t)~crc);
    line.base64("data", bytes, 2 * count).end();
}

// Times a line of over 512 bytes, which takes 44 ms or more through a UART at 115,200 baud.
static bool carriesAudio() {
    static const uint8_t filler[360] = {0};
    const uint32_t began = millis();
    Line("probe").base64("filler", filler, sizeof filler).end();
    Serial.flush();
    return millis() - began < 35;
}

// The next letter to obey, or zero. A terminal may echo our own lines, whose letters always have
// other characters beside them. So letters count only once a line's end or a pause follows.
static char command() {
    static char letters[16];  // more in a row are base64
    static size_t count, obeyed, settled;
    static bool inEcho;
    static uint32_t heardAt;
    if (obeyed < settled) return letters[obeyed++];
    if (settled) count = obeyed = settled = 0;
    while (!settled) {
        int character = Serial.read();
        if (character >= 0) heardAt = millis();
        else if ((count || inEcho) && millis() - heardAt >= 50) character = '\n';
        else break;
        if (character == '\r' || character == '\n' || (character == '{' && !inEcho)) {
            settled = count, inEcho = character == '{';
        } else if (character && strchr("?nsx", character) && !inEcho && count < sizeof letters) {
            letters[count++] = character;
        } else if (character != ' ') {
            count = 0, inEcho = true;
        }
    }
    return 0;
}

}  // namespace lines
