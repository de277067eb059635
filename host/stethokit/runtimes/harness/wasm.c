/* Follows serve.c or describe.c in a WebAssembly module, which imports nothing. The caller puts
 * samples where `room` says, calls `serve` or `describe`, and reads the words at `answer`. */

#define PAGE_BYTES 65536u
#define MOST_SAMPLES (1u << 30)

extern int16_t __heap_base[]; /* the linker's name for the end of all else */

/* Grows the memory to hold that many samples. Returns where they go, or NULL. */
int16_t *room(uint32_t count) {
    if (count > MOST_SAMPLES) return NULL;
    const size_t needed = ((size_t)__heap_base + count * sizeof(int16_t)) / PAGE_BYTES + 1;
    const size_t held = __builtin_wasm_memory_size(0);
    if (needed > held && __builtin_wasm_memory_grow(0, needed - held) == (size_t)-1) return NULL;
    return __heap_base;
}

int32_t *answer(void) {
    static int32_t words[ANSWER_WORDS];
    return words;
}
