/* The murmur's description, for the web page. It follows device/c/examination/murmur.h. */

#define ANSWER_WORDS SK_MURMUR_WORDS

/* Returns how many words of `answer` it has filled. */
int32_t describe(const int16_t *samples, uint32_t count, const int32_t *sounds,
                 uint32_t sound_count, int32_t *answer) {
    static sk_murmur_work work;
    sk_describe_murmur(samples, count, sounds, sound_count, &work, answer);
    return ANSWER_WORDS;
}

