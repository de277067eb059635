/* Runs a Cortex-M0+'s ordinary instructions on rp2040py's own registers and memory, many times as
 * fast as rp2040py does. It stops before anything else, and leaves that to rp2040py: a peripheral,
 * an exception's return, sleep, an unaligned access. Only processor.py calls it.
 *
 * The encodings are in the ARMv6-M Architecture Reference Manual, chapter A5. The cycles are
 * rp2040py's, and a test holds the two in step. The host must be little-endian. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdint.h>

enum { SP = 13, LR = 14, PC = 15 };
enum { ROM, FLASH, RAM, MEMORIES }; /* each starts at its number times 0x10000000 */
enum { STOP = 0 };                  /* in place of an instruction's cycles: it was not run */

/* What lasts from call to call. processor.py knows the first three words. */
typedef struct {
    uint32_t apsr, primask, event;
    uint32_t locks, dividend, divisor, quotient, remainder, divider_status;
} kept_state;

typedef struct {
    uint32_t *r;
    uint32_t next; /* the address of the next instruction. r[PC] is this one's plus four. */
    uint32_t n, z, c, v;
    uint32_t was_masked; /* if so an interrupt may be waiting, and unmasking is left to rp2040py */
    kept_state *kept;
    uint8_t *memory[MEMORIES];
    uint32_t size[MEMORIES];
} core;

static uint32_t bits(uint32_t op, int low, int count) { return op >> low & ((1u << count) - 1); }

static uint32_t sign_extend(uint32_t value, int count) {
    const uint32_t sign = 1u << (count - 1);
    return (bits(value, 0, count) ^ sign) - sign;
}

/* ---- The SIO block's spin locks and divider, which MicroPython uses all the time ---- */

enum { CPUID = 0, UDIVIDEND = 0x60, UDIVISOR = 0x64, SDIVIDEND = 0x68, SDIVISOR = 0x6c };
enum { QUOTIENT = 0x70, REMAINDER = 0x74, DIVIDER_STATUS = 0x78, LOCKS = 0x100 };
enum { READY = 1, DIRTY = 2 };
#define SIO 0xd0000000u

static void divide(kept_state *s, int is_signed) {
    const int64_t a = is_signed ? (int64_t)(int32_t)s->dividend : (int64_t)s->dividend;
    const int64_t b = is_signed ? (int64_t)(int32_t)s->divisor : (int64_t)s->divisor;
    s->quotient = (uint32_t)(b ? a / b : a < 0 ? 1 : -1);
    s->remainder = (uint32_t)(b ? a % b : a);
}

static int read_sio(kept_state *s, uint32_t offset, uint32_t *value) {
    if (offset - LOCKS < 32 * 4) {
        const uint32_t lock = 1u << (offset - LOCKS) / 4;
        *value = lock & ~s->locks;
        s->locks |= lock;
        return 1;
    }
    switch (offset) {
    case CPUID: *value = 0; break;
    case UDIVIDEND: case SDIVIDEND: *value = s->dividend; break;
    case UDIVISOR: case SDIVISOR: *value = s->divisor; break;
    case QUOTIENT: *value = s->quotient; s->divider_status &= READY; break;
    case REMAINDER: *value = s->remainder; break;
    case DIVIDER_STATUS: *value = s->divider_status; break;
    default: return STOP;
    }
    return 1;
}

static int write_sio(kept_state *s, uint32_t offset, uint32_t value) {
    if (offset - LOCKS < 32 * 4) {
        s->locks &= ~(1u << (offset - LOCKS) / 4);
        return 1;
    }
    switch (offset) {
    case UDIVIDEND: case SDIVIDEND: s->dividend = value; divide(s, offset == SDIVIDEND); break;
    case UDIVISOR: case SDIVISOR: s->divisor = value; divide(s, offset == SDIVISOR); break;
    case QUOTIENT: s->quotient = value; break;
    case REMAINDER: s->remainder = value; break;
    default: return STOP;
    }
    s->divider_status = READY | DIRTY;
    return 1;
}

/* ---- Loads and stores ---- */

/* Where those bytes are, or NULL if they are not all in one memory. */
static inline void *locate(const core *k, uint32_t address, uint32_t bytes, uint32_t alignment) {
    const uint32_t which = address >> 28, offset = bits(address, 0, 28);
    if (which >= MEMORIES || offset + bytes > k->size[which] || address % alignment) return NULL;
    return k->memory[which] + offset;
}

static inline int load(core *k, uint32_t *to, uint32_t address, uint32_t bytes, int is_signed) {
    const void *from = locate(k, address, bytes, bytes);
    if (!from) return bytes == 4 ? read_sio(k->kept, address - SIO, to) : STOP;
    if (bytes == 4) *to = *(const uint32_t *)from;
    else *to = bytes == 2 ? *(const uint16_t *)from : *(const uint8_t *)from;
    if (is_signed) *to = sign_extend(*to, 8 * (int)bytes);
    return 2;
}

static inline int store(core *k, uint32_t value, uint32_t address, uint32_t bytes) {
    void *to = address >> 28 == RAM ? locate(k, address, bytes, bytes) : NULL;
    if (!to) return bytes == 4 ? write_sio(k->kept, address - SIO, value) : STOP;
    if (bytes == 4) *(uint32_t *)to = value;
    else if (bytes == 2) *(uint16_t *)to = (uint16_t)value;
    else *(uint8_t *)to = (uint8_t)value;
    return 2;
}

static uint32_t count_of(uint32_t list) {
    uint32_t count = 0;
    for (; list; list &= list - 1) count++;
    return count;
}

static int is_exception_return(uint32_t address) { return address >> 28 == 0xf; }

/* LDM, and POP. The ninth bit of `list` is the PC. */
static int load_many(core *k, uint32_t base, uint32_t list) {
    const uint32_t count = count_of(list), returns = list >> 8;
    const uint32_t *from = locate(k, k->r[base], 4 * count, 4);
    if (!from || (returns && is_exception_return(from[count - 1]))) return STOP;
    k->r[base] += 4 * count;
    for (int i = 0; i < 8; i++)
        if (list >> i & 1) k->r[i] = *from++;
    if (returns) k->next = *from & ~1u;
    return (int)(1 + count + returns);
}

/* STM, and PUSH. The ninth bit of `list` is the LR. */
static int store_many(core *k, uint32_t base, uint32_t list) {
    const uint32_t count = count_of(list);
    const uint32_t address = base == SP ? k->r[SP] - 4 * count : k->r[base];
    uint32_t *to = address >> 28 == RAM ? locate(k, address, 4 * count, 4) : NULL;
    if (!to) return STOP;
    for (int i = 0; i < 8; i++)
        if (list >> i & 1) *to++ = k->r[i];
    if (list >> 8) *to = k->r[LR];
    k->r[base] = base == SP ? address : address + 4 * count;
    return (int)(1 + count - (list >> 8));
}

static int with_register_offset(core *k, uint32_t op) {
    uint32_t *const t = &k->r[bits(op, 0, 3)];
    const uint32_t address = k->r[bits(op, 3, 3)] + k->r[bits(op, 6, 3)];
    switch (bits(op, 9, 3)) {
    case 0: return store(k, *t, address, 4);
    case 1: return store(k, *t, address, 2);
    case 2: return store(k, *t, address, 1);
    case 3: return load(k, t, address, 1, 1);
    case 4: return load(k, t, address, 4, 0);
    case 5: return load(k, t, address, 2, 0);
    case 6: return load(k, t, address, 1, 0);
    default: return load(k, t, address, 2, 1);
    }
}

/* ---- Arithmetic. Each function sets the flags, and returns the result. ---- */

static uint32_t tested(core *k, uint32_t result) {
    k->n = result >> 31;
    k->z = !result;
    return result;
}

static uint32_t add(core *k, uint32_t a, uint32_t b, uint32_t carry) {
    const uint64_t sum = (uint64_t)a + b + carry;
    k->c = (uint32_t)(sum >> 32);
    k->v = (~(a ^ b) & (a ^ (uint32_t)sum)) >> 31;
    return tested(k, (uint32_t)sum);
}

static uint32_t subtract(core *k, uint32_t a, uint32_t b) { return add(k, a, ~b, 1); }

static uint32_t shift_left(core *k, uint32_t value, uint32_t by) {
    const uint64_t wide = by > 32 ? 0 : (uint64_t)value << by;
    if (by) k->c = wide >> 32 & 1;
    return tested(k, (uint32_t)wide);
}

/* `above` is what comes in from the left: zeros, the sign, or for a rotation the value again. */
static uint32_t shift_right(core *k, uint32_t value, uint32_t above, uint32_t by) {
    const uint64_t wide = (uint64_t)above << 32 | (by > 32 ? above : value);
    by = by > 32 ? 32 : by;
    if (by) k->c = wide >> (by - 1) & 1;
    return tested(k, (uint32_t)(wide >> by));
}

static uint32_t sign_of(uint32_t value) { return 0 - (value >> 31); }

static void data_processing(core *k, uint32_t op) {
    uint32_t *const d = &k->r[bits(op, 0, 3)];
    const uint32_t m = k->r[bits(op, 3, 3)], by = m & 255;
    switch (bits(op, 6, 4)) {
    case 0: *d = tested(k, *d & m); break;                                  /* ANDS */
    case 1: *d = tested(k, *d ^ m); break;                                  /* EORS */
    case 2: *d = shift_left(k, *d, by); break;                              /* LSLS */
    case 3: *d = shift_right(k, *d, 0, by); break;                          /* LSRS */
    case 4: *d = shift_right(k, *d, sign_of(*d), by); break;                /* ASRS */
    case 5: *d = add(k, *d, m, k->c); break;                                /* ADCS */
    case 6: *d = add(k, *d, ~m, k->c); break;                               /* SBCS */
    case 7: *d = shift_right(k, *d, *d, by ? (by - 1) % 32 + 1 : 0); break; /* RORS */
    case 8: tested(k, *d & m); break;                                       /* TST */
    case 9: *d = subtract(k, 0, m); break;                                  /* RSBS */
    case 10: subtract(k, *d, m); break;                                     /* CMP */
    case 11: add(k, *d, m, 0); break;                                       /* CMN */
    case 12: *d = tested(k, *d | m); break;                                 /* ORRS */
    case 13: *d = tested(k, *d * m); break;                                 /* MULS */
    case 14: *d = tested(k, *d & ~m); break;                                /* BICS */
    default: *d = tested(k, ~m);                                            /* MVNS */
    }
}

/* ---- Branches, and the rest ---- */

static int jump(core *k, uint32_t address) {
    k->next = address & ~1u;
    return 2;
}

static int conditional_branch(core *k, uint32_t op) {
    uint32_t holds;
    switch (bits(op, 9, 3)) {
    case 0: holds = k->z; break;
    case 1: holds = k->c; break;
    case 2: holds = k->n; break;
    case 3: holds = k->v; break;
    case 4: holds = k->c && !k->z; break;
    case 5: holds = k->n == k->v; break;
    case 6: holds = k->n == k->v && !k->z; break;
    default: return STOP; /* UDF, SVC */
    }
    return holds != bits(op, 8, 1) ? jump(k, k->r[PC] + 2 * sign_extend(op, 8)) : 1;
}

static int with_high_registers(core *k, uint32_t op) {
    const uint32_t links = bits(op, 7, 1), d = bits(op, 7, 1) << 3 | bits(op, 0, 3);
    uint32_t value = k->r[bits(op, 3, 4)];
    switch (bits(op, 8, 2)) {
    case 0: value += k->r[d]; break;               /* ADD */
    case 1: subtract(k, k->r[d], value); return 1; /* CMP */
    case 2: break;                                 /* MOV */
    default:                                       /* BX, BLX */
        if (is_exception_return(value) || bits(op, 0, 3)) return STOP;
        if (links) k->r[LR] = k->next | 1;
        return jump(k, value);
    }
    if (d == PC) return jump(k, value);
    k->r[d] = d == SP ? value & ~3u : value;
    return 1;
}

static int set_mask(core *k, uint32_t masked, int cycles) {
    if (k->was_masked && !masked) return STOP;
    k->kept->primask = masked;
    return cycles;
}

static int miscellaneous(core *k, uint32_t op) {
    uint32_t *const d = &k->r[bits(op, 0, 3)];
    const uint32_t m = k->r[bits(op, 3, 3)];
    if (bits(op, 9, 3) == 2) return store_many(k, SP, bits(op, 0, 9));
    if (bits(op, 9, 3) == 6) return load_many(k, SP, bits(op, 0, 9));
    if ((op & ~0x10u) == 0xb662) return set_mask(k, bits(op, 4, 1), 1); /* CPSIE, CPSID */
    if (op == 0xbf40) return (int)(k->kept->event = 1);                 /* SEV */
    switch (bits(op, 6, 6)) {
    case 0: case 1: k->r[SP] += 4 * bits(op, 0, 7); return 1;
    case 2: case 3: k->r[SP] -= 4 * bits(op, 0, 7); return 1;
    case 8: *d = sign_extend(m, 16); return 1;
    case 9: *d = sign_extend(m, 8); return 1;
    case 10: *d = m & 0xffff; return 1;
    case 11: *d = m & 0xff; return 1;
    case 40: *d = m << 24 | (m & 0xff00) << 8 | (m >> 8 & 0xff00) | m >> 24; return 1; /* REV */
    default: return STOP;
    }
}

static int wide_instruction(core *k, uint32_t op) {
    enum { PRIMASK = 16 };
    const uint16_t *const second = locate(k, k->next, 2, 2);
    if (!second) return STOP;
    const uint32_t op2 = *second;
    k->next += 2;
    if ((op2 & 0xd000) == 0xd000) { /* BL */
        const uint32_t s = bits(op, 10, 1), i1 = bits(op2, 13, 1) == s, i2 = bits(op2, 11, 1) == s;
        const uint32_t halves = s << 23 | i1 << 22 | i2 << 21 | bits(op, 0, 10) << 11 | bits(op2, 0, 11);
        k->r[LR] = k->next | 1;
        return 1 + jump(k, k->next + 2 * sign_extend(halves, 24));
    }
    if (op == 0xf3ef && (op2 & 0xf8ff) == (0x8000 | PRIMASK)) { /* MRS to a low register */
        k->r[bits(op2, 8, 3)] = k->kept->primask;
        return 3;
    }
    if (op >> 4 == 0xf38 && op2 == (0x8800 | PRIMASK)) /* MSR */
        return set_mask(k, k->r[bits(op, 0, 4)] & 1, 3);
    return op == 0xf3bf && op2 == 0x8f5f ? 3 : STOP; /* DMB */
}

/* Returns the instruction's cycles. */
static int execute(core *k, uint32_t op) {
    uint32_t *const r = k->r;
    uint32_t *const low = &r[bits(op, 0, 3)], *const high = &r[bits(op, 8, 3)];
    const uint32_t n = r[bits(op, 3, 3)], imm5 = bits(op, 6, 5), imm8 = bits(op, 0, 8);
    switch (op >> 11) {
    case 0: *low = shift_left(k, n, imm5); return 1;
    case 1: *low = shift_right(k, n, 0, imm5 ? imm5 : 32); return 1;
    case 2: *low = shift_right(k, n, sign_of(n), imm5 ? imm5 : 32); return 1;
    case 3: {
        const uint32_t m = bits(op, 10, 1) ? bits(op, 6, 3) : r[bits(op, 6, 3)];
        *low = bits(op, 9, 1) ? subtract(k, n, m) : add(k, n, m, 0);
        return 1;
    }
    case 4: *high = tested(k, imm8); return 1;
    case 5: subtract(k, *high, imm8); return 1;
    case 6: *high = add(k, *high, imm8, 0); return 1;
    case 7: *high = subtract(k, *high, imm8); return 1;
    case 8:
        if (bits(op, 10, 1)) return with_high_registers(k, op);
        data_processing(k, op);
        return 1;
    case 9: return load(k, high, (r[PC] & ~3u) + 4 * imm8, 4, 0);
    case 10: case 11: return with_register_offset(k, op);
    case 12: return store(k, *low, n + 4 * imm5, 4);
    case 13: return load(k, low, n + 4 * imm5, 4, 0);
    case 14: return store(k, *low, n + imm5, 1);
    case 15: return load(k, low, n + imm5, 1, 0);
    case 16: return store(k, *low, n + 2 * imm5, 2);
    case 17: return load(k, low, n + 2 * imm5, 2, 0);
    case 18: return store(k, *high, r[SP] + 4 * imm8, 4);
    case 19: return load(k, high, r[SP] + 4 * imm8, 4, 0);
    case 20: *high = (r[PC] & ~3u) + 4 * imm8; return 1;
    case 21: *high = r[SP] + 4 * imm8; return 1;
    case 22: case 23: return miscellaneous(k, op);
    case 24: return store_many(k, bits(op, 8, 3), imm8);
    case 25: return load_many(k, bits(op, 8, 3), imm8);
    case 26: case 27: return conditional_branch(k, op);
    case 28: return jump(k, r[PC] + 2 * sign_extend(op, 11));
    case 30: return wide_instruction(k, op);
    default: return STOP;
    }
}

static long run_for(core *k, long budget) {
    const uint32_t apsr = k->kept->apsr;
    uint32_t at = k->r[PC] & ~1u;
    long spent = 0;
    k->n = bits(apsr, 31, 1), k->z = bits(apsr, 30, 1), k->c = bits(apsr, 29, 1), k->v = bits(apsr, 28, 1);
    k->was_masked = k->kept->primask;
    while (spent < budget) {
        const uint16_t *const op = locate(k, at, 2, 2);
        k->next = at + 2;
        k->r[PC] = at + 4;
        const int cycles = op ? execute(k, *op) : STOP;
        if (cycles == STOP) break;
        spent += cycles;
        at = k->next;
    }
    k->r[PC] = at;
    k->kept->apsr = k->n << 31 | k->z << 30 | k->c << 29 | k->v << 28;
    return spent;
}

/* run(registers, kept, rom, flash, ram, budget): returns the cycles spent. */
static PyObject *run(PyObject *module, PyObject *args) {
    Py_buffer registers, kept, memory[MEMORIES];
    long budget;
    core k;
    (void)module;
    if (!PyArg_ParseTuple(args, "w*w*w*w*w*l", &registers, &kept, &memory[ROM], &memory[FLASH],
                          &memory[RAM], &budget))
        return NULL;
    k.r = registers.buf;
    k.kept = kept.buf;
    for (int i = 0; i < MEMORIES; i++) {
        k.memory[i] = memory[i].buf;
        k.size[i] = (uint32_t)memory[i].len;
    }
    const long spent = run_for(&k, budget);
    for (int i = 0; i < MEMORIES; i++) PyBuffer_Release(&memory[i]);
    PyBuffer_Release(&kept);
    PyBuffer_Release(&registers);
    return PyLong_FromLong(spent);
}

static PyMethodDef methods[] = {{"run", run, METH_VARARGS, NULL}, {NULL, NULL, 0, NULL}};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, "_thumb", NULL, 0, methods, NULL, NULL, NULL, NULL,
};

PyMODINIT_FUNC PyInit__thumb(void) { return PyModule_Create(&definition); }
