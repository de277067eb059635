/* The device's stream kernels as a Python extension. Only frames.py and tracking.py call it, and
 * they size and type the buffers. A state is a bytearray that starts as zeros. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <string.h>

#include "stream/stream.h"

#define WORDS(buffer) ((size_t)(buffer).len / sizeof(int32_t))
#define RELEASE(...)                                                                      \
    do {                                                                                  \
        Py_buffer *const all[] = {__VA_ARGS__};                                           \
        for (size_t i = 0; i < sizeof all / sizeof *all; i++) PyBuffer_Release(all[i]);   \
    } while (0)

static PyObject *state_sizes(PyObject *module, PyObject *args) {
    (void)module, (void)args;
    return Py_BuildValue("nn", (Py_ssize_t)sizeof(sk_frontend), (Py_ssize_t)sizeof(sk_stream));
}

/* Fills a row of features and a count of clipped samples for each frame. Returns the frames. */
static PyObject *frames(PyObject *module, PyObject *args) {
    Py_buffer state, bands, ranges, cosines, window, x, features, clipped;
    int size, hop, memory, band_count, range_count, width;
    Py_ssize_t count = 0;
    (void)module;
    if (!PyArg_ParseTuple(args, "w*(iiiii)(y*y*y*y*)y*iw*w*", &state, &size, &hop, &memory,
                          &band_count, &range_count, &bands, &ranges, &cosines, &window, &x, &width,
                          &features, &clipped)) {
        return NULL;
    }
    const sk_frontend_plan plan = {size,      hop,        memory,      band_count, range_count,
                                   bands.buf, ranges.buf, cosines.buf, window.buf};
    sk_frontend *const front = state.buf;
    const int16_t *samples = x.buf;
    Py_BEGIN_ALLOW_THREADS
    for (size_t left = (size_t)x.len / 2, n; left; samples += n, left -= n) {
        n = sk_frontend_take(front, &plan, samples, left);
        if (sk_frontend_frame(front, &plan, (int32_t *)features.buf + count * width)) {
            ((int32_t *)clipped.buf)[count++] = front->clipped;
        }
    }
    Py_END_ALLOW_THREADS
    RELEASE(&state, &bands, &ranges, &cosines, &window, &x, &features, &clipped);
    return PyLong_FromSsize_t(count);
}

/* NumPy runs the networks over many frames at once. Here their place is taken by functions that
 * give the next row of its outputs, and find it where a network would find its history. */
typedef struct {
    const int32_t *outputs, *chest;
    size_t width;
} rows;

static void next_outputs(const int32_t *features, int32_t *out, int16_t *history, uint32_t frame) {
    rows *const next = (rows *)(void *)history;
    (void)features, (void)frame;
    memcpy(out, next->outputs, next->width * sizeof *out);
    next->outputs += next->width;
}

static void next_chest(const int32_t *features, int32_t *out, int16_t *history, uint32_t frame) {
    rows *const next = (rows *)(void *)history;
    (void)features, (void)frame;
    memcpy(out, next->chest, SK_CHEST_OUTPUTS * sizeof *out);
    next->chest += SK_CHEST_OUTPUTS;
}

/* The classifier is NumPy's too. */
static void no_scores(int32_t *features, int32_t *scores) { (void)features, (void)scores; }

/* `words` are four numbers of the stream's plan, then the tracker's. */
static sk_stream_plan plan_of(const int32_t *words) {
    const sk_stream_plan plan = {
        .tracker = (const sk_tracker_plan *)(words + 4),
        .features = words[0], .outputs = words[1], .classes = words[2], .first_sample = words[3],
        .network = next_outputs, .chest_check = next_chest, .score = no_scores,
    };
    return plan;
}

static sk_timed_event *draw_events(sk_stream *stream, const sk_stream_plan *plan,
                                   sk_timed_event *to) {
    while (sk_stream_next_event(stream, plan, to)) to++;
    return to;
}

/* Takes so many samples' frames, a row for each. Returns how many events it left in `events`. */
static PyObject *push(PyObject *module, PyObject *args) {
    Py_buffer state, words, features, clipped, outputs, chest, events;
    Py_ssize_t samples;
    (void)module;
    if (!PyArg_ParseTuple(args, "w*y*ny*y*y*y*w*", &state, &words, &samples, &features, &clipped,
                          &outputs, &chest, &events)) {
        return NULL;
    }
    sk_stream *const stream = state.buf;
    const sk_stream_plan plan = plan_of(words.buf);
    const size_t width = (size_t)plan.features;
    rows next = {outputs.buf, chest.buf, (size_t)plan.outputs};
    sk_timed_event *end = events.buf;
    sk_stream_count(stream, (size_t)samples);
    for (size_t t = 0; t < WORDS(clipped); t++) {
        const int32_t *const row = (int32_t *)features.buf + t * width;
        memcpy(stream->latest.features, row, width * sizeof *row);
        stream->frontend.clipped = ((int32_t *)clipped.buf)[t];
        sk_stream_infer(stream, &plan, (int16_t *)(void *)&next);
        end = draw_events(stream, &plan, end);
    }
    const Py_ssize_t count = end - (sk_timed_event *)events.buf;
    RELEASE(&state, &words, &features, &clipped, &outputs, &chest, &events);
    return PyLong_FromSsize_t(count);
}

/* Takes the outputs for the frames of zeros that end a stream, and returns as `push` does. */
static PyObject *finish(PyObject *module, PyObject *args) {
    Py_buffer state, words, outputs, events;
    (void)module;
    if (!PyArg_ParseTuple(args, "w*y*y*w*", &state, &words, &outputs, &events)) return NULL;
    const sk_stream_plan plan = plan_of(words.buf);
    rows next = {outputs.buf, NULL, (size_t)plan.outputs};
    sk_stream_finish(state.buf, &plan, (int16_t *)(void *)&next);
    sk_timed_event *const first = events.buf;
    const Py_ssize_t count = draw_events(state.buf, &plan, first) - first;
    RELEASE(&state, &words, &outputs, &events);
    return PyLong_FromSsize_t(count);
}

/* Fills the features, and returns the status, the reason and the two rates. */
static PyObject *result(PyObject *module, PyObject *args) {
    Py_buffer state, words, features;
    int recent;
    sk_result r;
    (void)module;
    if (!PyArg_ParseTuple(args, "y*y*pw*", &state, &words, &recent, &features)) return NULL;
    const sk_stream_plan plan = plan_of(words.buf);
    const int status = sk_stream_read(state.buf, &plan, recent, &r);
    memcpy(features.buf, r.features, (size_t)features.len);
    RELEASE(&state, &words, &features);
    return Py_BuildValue("ii(ii)i", status, (int)r.reason, (int)r.heart_rate[0],
                         (int)r.heart_rate[1], (int)r.breathing_rate);
}

/* Returns whether it is in a beat, and the three checksums. */
static PyObject *look(PyObject *module, PyObject *args) {
    Py_buffer state;
    (void)module;
    if (!PyArg_ParseTuple(args, "y*", &state)) return NULL;
    const sk_stream *const stream = state.buf;
    const int32_t *const digests = stream->latest.digests;
    PyObject *const answer = Py_BuildValue("i[iii]", (int)stream->tracker.in_beat, (int)digests[0],
                                           (int)digests[1], (int)digests[2]);
    RELEASE(&state);
    return answer;
}

static PyMethodDef methods[] = {
    {"state_sizes", state_sizes, METH_NOARGS, NULL},
    {"frames", frames, METH_VARARGS, NULL},
    {"push", push, METH_VARARGS, NULL},
    {"finish", finish, METH_VARARGS, NULL},
    {"result", result, METH_VARARGS, NULL},
    {"look", look, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, "_stream", NULL, 0, methods, NULL, NULL, NULL, NULL,
};

PyMODINIT_FUNC PyInit__stream(void) { return PyModule_Create(&definition); }
