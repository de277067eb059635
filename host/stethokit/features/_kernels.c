/* The device's feature kernels as a Python extension. Only features/native.py and murmur.py call
 * it, and they size and type the buffers. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <string.h>

#include "core/normalise.h"
#include "examination/murmur.h"
#include "monitor/heart_rate.h"
#include "monitor/quality.h"
#include "families.h" /* written by setup.py */

typedef void family(const int16_t *x, size_t n, const sk_plan *plan, int32_t *out);

static family *find_family(const char *name) {
#define MATCH(kernel) \
    if (!strcmp(name, #kernel)) return sk_##kernel;
    FAMILIES(MATCH)
    MATCH(heart_rate)
    return NULL;
}

static PyObject *normalise(PyObject *module, PyObject *args) {
    Py_buffer x;
    int heard;
    (void)module;
    if (!PyArg_ParseTuple(args, "w*", &x)) return NULL;
    Py_BEGIN_ALLOW_THREADS
    heard = x.len >= 2 && sk_normalise(x.buf, (size_t)x.len / 2);
    Py_END_ALLOW_THREADS
    PyBuffer_Release(&x);
    return PyBool_FromLong(heard);
}

static PyObject *faults(PyObject *module, PyObject *args) {
    Py_buffer x;
    int found;
    (void)module;
    if (!PyArg_ParseTuple(args, "y*", &x)) return NULL;
    Py_BEGIN_ALLOW_THREADS
    found = sk_faults(x.buf, (size_t)x.len / 2);
    Py_END_ALLOW_THREADS
    PyBuffer_Release(&x);
    return PyLong_FromLong(found);
}

static PyObject *extract(PyObject *module, PyObject *args) {
    const char *name;
    Py_buffer x, rows, constants, work, out;
    (void)module;
    if (!PyArg_ParseTuple(args, "sy*y*y*w*w*", &name, &x, &rows, &constants, &work, &out)) {
        return NULL;
    }
    family *const kernel = find_family(name);
    if (kernel) {
        const sk_plan plan = {rows.buf, (size_t)rows.len / sizeof(sk_row), constants.buf, work.buf};
        Py_BEGIN_ALLOW_THREADS
        kernel(x.buf, (size_t)x.len / 2, &plan, out.buf);
        Py_END_ALLOW_THREADS
    }
    PyBuffer_Release(&x);
    PyBuffer_Release(&rows);
    PyBuffer_Release(&constants);
    PyBuffer_Release(&work);
    PyBuffer_Release(&out);
    if (!kernel) return PyErr_Format(PyExc_LookupError, "%s was not built in; reinstall", name);
    Py_RETURN_NONE;
}

static PyObject *murmur(PyObject *module, PyObject *args) {
    Py_buffer x, sounds, out;
    sk_murmur_work work;
    (void)module;
    if (!PyArg_ParseTuple(args, "y*y*w*", &x, &sounds, &out)) return NULL;
    const size_t sound_count = (size_t)sounds.len / (3 * sizeof(int32_t));
    Py_BEGIN_ALLOW_THREADS
    sk_describe_murmur(x.buf, (size_t)x.len / 2, sounds.buf, sound_count, &work, out.buf);
    Py_END_ALLOW_THREADS
    PyBuffer_Release(&x);
    PyBuffer_Release(&sounds);
    PyBuffer_Release(&out);
    Py_RETURN_NONE;
}

static PyMethodDef methods[] = {
    {"normalise", normalise, METH_VARARGS, NULL},
    {"faults", faults, METH_VARARGS, NULL},
    {"extract", extract, METH_VARARGS, NULL},
    {"murmur", murmur, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, "_kernels", NULL, 0, methods, NULL, NULL, NULL, NULL,
};

PyMODINIT_FUNC PyInit__kernels(void) { return PyModule_Create(&definition); }
