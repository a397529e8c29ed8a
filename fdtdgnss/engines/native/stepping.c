// Yee's equations on rows of cells. `tables.py` fills these structures, and `library.py` mirrors them.
//
// Every value is computed by the same operations in the same order, whatever the tiles, the threads
// and the processor. So they all give the same bits.

#include <stdatomic.h>
#include <stdint.h>

#ifdef _WIN32
#define PUBLIC __declspec(dllexport)
__declspec(dllimport) int __stdcall SwitchToThread(void);
#define give_way SwitchToThread
#else
#define PUBLIC __attribute__((visibility("default")))
int sched_yield(void);
#define give_way sched_yield
#endif
#define INLINE static inline __attribute__((always_inline))

enum { LANES = 8 };
enum { LOSSY = 1, ABSORBS_Y = 2, ABSORBS_Z = 4, IDLE = 8, ABSORBS_X = 16 };

typedef float Cells __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
#define AT(pointer) (*(Cells *)(pointer))

// Here x runs along a row, y across the rows of a plane, and z across the planes.
typedef struct {
    int32_t kind, medium, memory; // the last two count `Cells`
    float scale[3];
} Row;

// values[to] = p * values[a] + q * values[b] + r * current
typedef struct {
    int64_t to, a, b;
    float p, q, r, unused;
} Link;

typedef struct {
    const Row *rows;
    const Cells *media;
    Cells *memory;
    const float *gain[3], *decay[3]; // of the absorbers, along each axis
    const Link *links;
    const int64_t *first_link; // of each row
    const float *current;
    int64_t clear_from, clear_to; // the part of a row between the absorbers
} Field;

typedef struct {
    _Atomic int64_t fronts;
    int64_t apart[15]; // a cache line of its own for each thread
} Progress;

typedef struct {
    Field field[2]; // E and H
    float *values;  // [z, y, E or H, component, x], with a plane of zeros on either side
    int64_t nx, ny, nz, periodic, last_current;
    int64_t stride, depth, height, threads, wide;
    const int64_t *recorded;
    int64_t recorded_count;
    Progress *progress;
    _Atomic int64_t samples, stop;
} Space;

// A difference in a coordinate stretched by 1 + σ/jωε (Chew and Weedon 1994), by the trapezoid rule.
#define STRETCH(difference, gain, decay) \
    (difference = gain * difference + *memory, *memory += decay * difference, memory++)

typedef struct {
    float *own;
    const float *other;
    const Cells *medium;
    Cells *memory;
    int64_t nx, dx, dy, dz; // d: to the neighbour, behind for E and ahead for H
    const float *gain_x, *decay_x;
    float scale[3], gain_y, decay_y, gain_z, decay_z;
} Sweep;

INLINE void step_cells(Sweep *s, int64_t cells, const int kind) {
    const int64_t nx = s->nx;
    Cells *memory = s->memory;
#pragma clang loop unroll(disable)
    for (int64_t i = 0; i < cells; i += LANES) {
        const float *x = s->other, *y = x + nx, *z = y + nx;
        const Cells *medium = s->medium, at_x = AT(x), at_y = AT(y), at_z = AT(z);
        Cells y_x = at_y - AT(y + s->dx), z_x = at_z - AT(z + s->dx);
        Cells z_y = at_z - AT(z + s->dy), x_y = at_x - AT(x + s->dy);
        Cells x_z = at_x - AT(x + s->dz), y_z = at_y - AT(y + s->dz);
        if (kind & ABSORBS_X) {
            const Cells gain = AT(s->gain_x + i), decay = AT(s->decay_x + i);
            STRETCH(y_x, gain, decay), STRETCH(z_x, gain, decay);
        }
        if (kind & ABSORBS_Y)
            STRETCH(z_y, s->gain_y, s->decay_y), STRETCH(x_y, s->gain_y, s->decay_y);
        if (kind & ABSORBS_Z)
            STRETCH(x_z, s->gain_z, s->decay_z), STRETCH(y_z, s->gain_z, s->decay_z);
        const Cells curl[3] = {z_y - y_z, x_z - z_x, y_x - x_y};
        Cells next[3];
        for (int a = 0; a < 3; a++) {
            const Cells old = AT(s->own + a * nx), change = medium[a] * s->scale[a] * curl[a];
            next[a] = old + (kind & LOSSY ? change - medium[3 + a] * old : change);
        }
        for (int a = 0; a < 3; a++) AT(s->own + a * nx) = next[a];
        s->own += LANES, s->other += LANES, s->medium += kind & LOSSY ? 6 : 3;
    }
    s->memory = memory;
}

INLINE void step_row(Sweep s, int64_t clear_from, int64_t clear_to, const int kind) {
    step_cells(&s, clear_from, kind | ABSORBS_X);
    step_cells(&s, clear_to - clear_from, kind);
    s.gain_x += clear_to, s.decay_x += clear_to;
    step_cells(&s, s.nx - clear_to, kind | ABSORBS_X);
}

// Half a time step for some rows of plane k.
INLINE void step_rows(const Space *space, int h, int64_t k, int64_t from, int64_t to, float current) {
    const Field *field = &space->field[h];
    const int64_t nx = space->nx, ny = space->ny, ahead = h ? 1 : -1;
    const int64_t seam = !space->periodic ? -1 : h ? ny - 1 : 0;
    const int64_t clear_from = field->clear_from, clear_to = field->clear_to;
    for (int64_t j = from; j < to; j++) {
        const Row *row = &field->rows[k * ny + j];
        float *e = space->values + (k * ny + j) * 6 * nx;
        const Sweep s = {
            e + h * 3 * nx, e + !h * 3 * nx, field->media + row->medium, field->memory + row->memory,
            nx, ahead, ahead * 6 * nx * (j == seam ? 1 - ny : 1), ahead * 6 * nx * ny,
            field->gain[0], field->decay[0], {row->scale[0], row->scale[1], row->scale[2]},
            field->gain[1][j], field->decay[1][j], field->gain[2][k], field->decay[2][k],
        };
#define KIND(kind) case kind: step_row(s, clear_from, clear_to, kind); break;
        switch (row->kind) { KIND(0) KIND(1) KIND(2) KIND(3) KIND(4) KIND(5) KIND(6) KIND(7) }
    }
    float *values = space->values;
    const Link *end = field->links + field->first_link[k * ny + to];
    for (const Link *link = field->links + field->first_link[k * ny + from]; link < end; link++)
        values[link->to] = link->p * values[link->a] + link->q * values[link->b] + link->r * current;
}

// Several time steps while the cells are in the cache (Wonnacott 2000): each follows the one before
// it by a plane and a row.
INLINE void step_front(const Space *space, int64_t tile, int64_t front, int64_t first, int64_t steps) {
    for (int64_t half = 0; half < 2 * steps; half++) {
        const int64_t lag = (half + 1) / 2, k = front - lag, step = first + half / 2;
        int64_t from = tile * space->height - lag, to = from + space->height;
        from = from < 0 ? 0 : from, to = to > space->ny ? space->ny : to;
        if (k >= 0 && k < space->nz && from < to) {
            const float *current = space->field[half & 1].current;
            step_rows(space, half & 1, k, from, to, step < space->last_current ? current[step] : 0);
        }
    }
}

#ifdef __x86_64__
__attribute__((target("avx")))
#endif
static void step_front_wide(const Space *space, int64_t tile, int64_t front, int64_t first, int64_t steps) {
    step_front(space, tile, front, first, steps);
}

// Whether the processor and the system have 256-bit vectors.
PUBLIC int has_wide_vectors(void) {
#ifdef __x86_64__
    unsigned a = 1, b, c = 0, d, wanted = 3u << 27;
    __asm__("cpuid" : "+a"(a), "=b"(b), "+c"(c), "=d"(d));
    if ((c & wanted) != wanted) return 0;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    return (a & 6) == 6;
#else
    return 0;
#endif
}

// Ahead of a wave the field is denormal, which costs some processors a hundred cycles a value.
static uint64_t set_float_mode(uint64_t mode) {
    uint64_t before = 0;
#ifdef __x86_64__
#define FLUSH_TO_ZERO 0x9fc0
    before = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr(mode);
#elif defined(__aarch64__)
#define FLUSH_TO_ZERO (1 << 24)
    __asm__ volatile("mrs %0, fpcr\n msr fpcr, %1" : "=&r"(before) : "r"(mode) : "memory");
#else
#define FLUSH_TO_ZERO 0
#endif
    return before;
}

static int reached(Space *space, const Progress *progress, int64_t fronts) {
    for (int tries = 0; progress->fronts < fronts && !space->stop; tries++)
        if (tries > 200) give_way();
    return !space->stop;
}

// Each thread calls this. They take the blocks of time steps in turn, one close behind the other.
PUBLIC void advance(Space *space, int64_t thread, int64_t first_sample, int64_t samples, float *record) {
    const uint64_t mode = set_float_mode(FLUSH_TO_ZERO);
    const int64_t threads = space->threads, depth = space->depth, stride = space->stride;
    const int64_t blocks = (stride + depth * threads - 1) / (depth * threads) * threads; // a sample
    const int64_t tiles = (space->ny + depth + space->height - 1) / space->height;
    const int64_t fronts = space->nz + depth, whole = tiles * fronts + 1;
    Progress *own = &space->progress[thread];
    const Progress *leader = &space->progress[(thread + threads - 1) % threads];

    for (int64_t block = thread; block < samples * blocks; block += threads) {
        const int64_t sample = block / blocks, part = block % blocks;
        const int64_t skipped = stride * part / blocks, steps = stride * (part + 1) / blocks - skipped;
        const int64_t first = (first_sample + sample - 1) * stride + skipped;
        for (int64_t done = 0; done < tiles * fronts; done++) {
            // A sample is taken of cells that all stand at one time, so nothing may overtake it.
            int64_t needed = done + (done / fronts < tiles - 1) * fronts + depth + 2;
            if (needed > whole || part == 0) needed = whole;
            if (!reached(space, leader, (block - 1) * whole + needed)) goto stopped;
            if (space->wide) step_front_wide(space, done / fronts, done % fronts, first, steps);
            else step_front(space, done / fronts, done % fronts, first, steps);
            atomic_store_explicit(&own->fronts, block * whole + done + 1, memory_order_release);
        }
        if (part == blocks - 1) {
            for (int64_t n = 0; n < space->recorded_count; n++)
                record[sample * space->recorded_count + n] = space->values[space->recorded[n]];
            space->samples++;
        }
        own->fronts = (block + 1) * whole;
    }
stopped:
    set_float_mode(mode);
}
