// Yee's equations on rows of cells. `tables.py` fills these structures; `library.py` mirrors them.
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
enum { LOSSY = 1, ABSORBS_Y = 2, ABSORBS_Z = 4, IDLE = 8, ABSORBS_X = 16, MAGNETIC = 32 };

typedef float Cells __attribute__((vector_size(4 * LANES), may_alias));
typedef Cells Vectors[3]; // the components of a field in so many cells of a row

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
    int64_t clear_from, clear_to; // the `Cells` of a row between the absorbers
} Field;

typedef struct {
    _Atomic int64_t fronts;
    int64_t apart[15]; // a cache line of its own for each thread
} Progress;

typedef struct {
    Field field[2]; // E and H
    float *values;  // `Vectors` as [z, y, x]: those of E, a plane of zeros, and those of H
    int64_t nx, ny, nz, periodic, last_current;
    int64_t stride, depth, height, threads, wide;
    const int64_t *recorded;
    int64_t recorded_count;
    Progress *progress;
    _Atomic int64_t samples, stop;
} Space;

// A difference, stretched by 1 + σ/jωε (Chew and Weedon 1994) with the trapezoid rule.
#define STRETCH(difference, gain, decay) \
    (difference = gain * difference + *memory, *memory += decay * difference, memory++)

typedef struct {
    Vectors *own;
    const Vectors *other, *across, *upward; // here, and in the next row and plane
    const Cells *medium, *gain_x, *decay_x;
    Cells *memory;
    float scale[3], gain_y, decay_y, gain_z, decay_z;
} Sweep;

// The neighbours of E lie behind it, and those of H ahead.
#define NEXT(field, a) (kind & MAGNETIC \
    ? __builtin_shufflevector(field[0][a], field[1][a], 1, 2, 3, 4, 5, 6, 7, 8) \
    : __builtin_shufflevector(field[-1][a], field[0][a], 7, 8, 9, 10, 11, 12, 13, 14))

INLINE void step_cells(Sweep *s, int64_t from, int64_t to, const int kind) {
#pragma clang loop unroll(disable)
    for (int64_t i = from; i < to; i++) {
        const Cells *here = *s->other, *across = *s->across++, *upward = *s->upward++;
        Cells y_x = here[1] - NEXT(s->other, 1), z_x = here[2] - NEXT(s->other, 2);
        Cells z_y = here[2] - across[2], x_y = here[0] - across[0];
        Cells x_z = here[0] - upward[0], y_z = here[1] - upward[1];
        Cells *own = *s->own++, *memory = s->memory;
        if (kind & ABSORBS_X) {
            const Cells gain = s->gain_x[i], decay = s->decay_x[i];
            STRETCH(y_x, gain, decay), STRETCH(z_x, gain, decay);
        }
        if (kind & ABSORBS_Y)
            STRETCH(z_y, s->gain_y, s->decay_y), STRETCH(x_y, s->gain_y, s->decay_y);
        if (kind & ABSORBS_Z)
            STRETCH(x_z, s->gain_z, s->decay_z), STRETCH(y_z, s->gain_z, s->decay_z);
        const Cells curl[3] = {z_y - y_z, x_z - z_x, y_x - x_y};
        for (int a = 0; a < 3; a++) {
            const Cells change = s->medium[a] * s->scale[a] * curl[a];
            own[a] += kind & LOSSY ? change - s->medium[3 + a] * own[a] : change;
        }
        s->other++, s->memory = memory, s->medium += kind & LOSSY ? 6 : 3;
    }
}

// From row j on, for as long as they are of this kind. It returns the first that is left.
INLINE int64_t step_alike(const Space *space, int64_t k, int64_t j, int64_t to, const int kind) {
    const int h = !!(kind & MAGNETIC);
    const Field *field = &space->field[h];
    const int64_t nx = space->nx, ny = space->ny, ahead = h ? 1 : -1;
    const int64_t seam = !space->periodic ? -1 : h ? ny - 1 : 0;
    const int64_t clear_from = field->clear_from, clear_to = field->clear_to;
    Vectors *electric = (Vectors *)space->values + (k * ny + j) * nx;
    Vectors *magnetic = electric + (space->nz + 1) * ny * nx;
    const Row *row = &field->rows[k * ny + j];
    Sweep s = {
        .own = h ? magnetic : electric, .other = h ? electric : magnetic,
        .gain_x = (Cells *)field->gain[0], .decay_x = (Cells *)field->decay[0],
        .memory = field->memory + row->memory,
        .gain_z = field->gain[2][k], .decay_z = field->decay[2][k],
    };
    s.upward = s.other + ahead * nx * ny;
    do {
        s.across = s.other + ahead * nx * (j == seam ? 1 - ny : 1);
        s.medium = field->media + row->medium;
        s.gain_y = field->gain[1][j], s.decay_y = field->decay[1][j];
        for (int a = 0; a < 3; a++) s.scale[a] = row->scale[a];
        step_cells(&s, 0, clear_from, kind | ABSORBS_X);
        step_cells(&s, clear_from, clear_to, kind);
        step_cells(&s, clear_to, nx, kind | ABSORBS_X);
    } while (++j < to && (++row)->kind == (kind & ~MAGNETIC));
    return j;
}

// Half a time step for some rows of plane k.
INLINE void step_rows(
    const Space *space, const int h, int64_t k, int64_t from, int64_t to, float current) {
    const Field *field = &space->field[h];
    const int64_t ny = space->ny;
    // Each kind of row gets loops of its own, with no test inside them.
#define KIND(kind) case kind: j = step_alike(space, k, j, to, kind | h * MAGNETIC); break;
    for (int64_t j = from; j < to;)
        switch (field->rows[k * ny + j].kind) {
            KIND(0) KIND(1) KIND(2) KIND(3) KIND(4) KIND(5) KIND(6) KIND(7)
            default: j++;
        }
    float *values = space->values;
    const Link *end = field->links + field->first_link[k * ny + to];
    for (const Link *link = field->links + field->first_link[k * ny + from]; link < end; link++)
        values[link->to] =
            link->p * values[link->a] + link->q * values[link->b] + link->r * current;
}

// Several time steps while the cells are in the cache (Wonnacott 2000): each follows the one before
// it by a plane and a row.
INLINE void step_front(
    const Space *space, int64_t tile, int64_t front, int64_t first, int64_t steps) {
    for (int64_t half = 0; half < 2 * steps; half++) {
        const int64_t lag = (half + 1) / 2, k = front - lag, step = first + half / 2;
        int64_t from = tile * space->height - lag, to = from + space->height;
        from = from < 0 ? 0 : from, to = to > space->ny ? space->ny : to;
        if (k >= 0 && k < space->nz && from < to) {
            const float current =
                step < space->last_current ? space->field[half & 1].current[step] : 0;
            if (half & 1) step_rows(space, 1, k, from, to, current);
            else step_rows(space, 0, k, from, to, current);
        }
    }
}

#ifdef __x86_64__
__attribute__((target("avx2")))
#endif
static void step_front_wide(
    const Space *space, int64_t tile, int64_t front, int64_t first, int64_t steps) {
    step_front(space, tile, front, first, steps);
}

// Whether the processor and the system have AVX2.
PUBLIC int has_wide_vectors(void) {
#ifdef __x86_64__
    unsigned a = 1, b, c = 0, d, wanted = 3u << 27;
    __asm__("cpuid" : "+a"(a), "=b"(b), "+c"(c), "=d"(d));
    if ((c & wanted) != wanted) return 0;
    __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & 6) != 6) return 0;
    a = 7, c = 0;
    __asm__("cpuid" : "+a"(a), "=b"(b), "+c"(c), "=d"(d));
    return b >> 5 & 1;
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
PUBLIC void advance(
    Space *space, int64_t thread, int64_t first_sample, int64_t samples, float *record) {
    const uint64_t mode = set_float_mode(FLUSH_TO_ZERO);
    const int64_t threads = space->threads, depth = space->depth, stride = space->stride;
    const int64_t blocks = (stride + depth * threads - 1) / (depth * threads) * threads; // a sample
    const int64_t tiles = (space->ny + depth + space->height - 1) / space->height;
    const int64_t fronts = space->nz + depth, whole = tiles * fronts + 1;
    Progress *own = &space->progress[thread];
    const Progress *leader = &space->progress[(thread + threads - 1) % threads];

    for (int64_t block = thread; block < samples * blocks; block += threads) {
        const int64_t sample = block / blocks, part = block % blocks;
        const int64_t skipped = stride * part / blocks;
        const int64_t steps = stride * (part + 1) / blocks - skipped;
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
