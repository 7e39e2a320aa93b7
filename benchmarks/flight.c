/* The fly-by-wire loop of models/fbw/lu.gts, written by hand: 20 s in steps of 2 ms, with faults from
 * 4 s. Built as a shared library by flight.py. The 23 components are in the order of `PARTS` there. */
#include <math.h>
#include <stdint.h>
#include <string.h>

enum { HEALTHY, OMISSION, RANDOM, STUCK, DELAYED, TRAILING, GAIN_CHANGE, BIAS };
enum { COMPUTER = 0, ACTUATOR = 2, SURFACE = 8, POSITION = 11, IMU = 20, PARTS = 23 };
/* The state: sideslip, roll rate, yaw rate, bank; eight for each computer; the six actuators. */
enum { BETA, P, R, PHI, LAW = 4, RAM = 20, STATES = 26 };
enum { STEPS = 10000, INJECT = 2000, LATE = 100, REDRAW = 50, HALF_WAVE = 2500 };
static const double H = 0.002, OFFSET = 0.3 * M_PI / 180;

typedef struct {
    const int *fault;
    double command, random[2][3], *late;
    double order[2][3], ram[3][2], surface[3]; /* The last correct outputs, for `STUCK`. */
} Loop;

static inline double least(double a, double b) { return a < b ? a : b; }
static inline double most(double a, double b) { return a > b ? a : b; }
static inline double limited(double x) { return most(-0.5, least(0.5, x)); }

static inline double sensed(int fault, double x) {
    return !fault ? x : fault == OMISSION ? 0 : fault == GAIN_CHANGE ? 1.5 * x : x + OFFSET;
}

static inline double voted(const int *fault, double x) {
    double a = sensed(fault[0], x), b = sensed(fault[1], x), c = sensed(fault[2], x);
    return most(least(a, b), least(most(a, b), c));
}

static inline void slopes(Loop *l, const double *restrict x, double *restrict dx) {
    const int *fault = l->fault;
    double angle[3], position[3];
    for (int s = 0; s < 3; s++) {
        for (int c = 0; c < 2; c++) {
            int f = fault[ACTUATOR + 2 * s + c];
            if (f != STUCK) l->ram[s][c] = f ? 0 : limited(x[RAM + 2 * s + c]);
        }
        int f = fault[SURFACE + s];
        if (f != STUCK) l->surface[s] = !f ? (l->ram[s][0] + l->ram[s][1]) / 2 : f == TRAILING ? 0.216 : 0;
        angle[s] = l->surface[s];
        position[s] = voted(fault + POSITION + 3 * s, angle[s]);
    }
    double p = voted(fault + IMU, x[P]), r = voted(fault + IMU, x[R]), phi = voted(fault + IMU, x[PHI]);
    for (int c = 0; c < 2; c++) {
        const double *z = x + LAW + 8 * c;
        double *dz = dx + LAW + 8 * c;
        dz[0] = p - 25 * z[0];
        dz[1] = r - z[1];
        double roll = 0.66 * (phi - l->command) - 0.145 * r + 2.16 * (dz[0] + 11.1 * z[0]);
        for (int s = 0; s < 3; s++) {
            double error = (s < 2 ? roll : 0.5 * dz[1]) - 1.33 * position[s];
            dz[2 + s] = error;
            dz[5 + s] = 100 * (error - z[5 + s]);
            int f = fault[COMPUTER + c];
            if (f != STUCK) l->order[c][s] = 0.45 * error + 6 * z[2 + s] + 0.01 * dz[5 + s];
            double order = f == OMISSION ? 0 : f == RANDOM ? l->random[c][s]
                         : f == DELAYED ? l->late[3 * c + s] : l->order[c][s];
            dx[RAM + 2 * s + c] = ((s < 2 ? 0.9 : 2.5) * order - x[RAM + 2 * s + c]) * (1 / 0.15);
        }
    }
    double aileron = (angle[0] + angle[1]) / 2, rudder = angle[2];
    dx[BETA] = -0.0868 * x[BETA] + 0.215 * x[P] - 0.977 * x[R] + 0.0539 * x[PHI] + 0.0179 * rudder;
    dx[P] = -32.3 * x[BETA] - 0.374 * x[P] + 2.40 * x[R] - 6.35 * aileron + 6.66 * rudder;
    dx[R] = 1.06 * x[BETA] - 0.0406 * x[P] - 0.0809 * x[R] - 1.71 * aileron - 1.18 * rudder;
    dx[PHI] = x[P] + 0.220 * x[R];
}

/* Euler's scheme if `order` is 1, or else RK4. Writes STEPS + 1 rows of beta, p, r and phi. */
void fly(const int *faults, int order, double *course) {
    static const int healthy[PARTS];
    uint64_t seed = 88172645463325252ULL;
    double x[STATES] = {0}, y[STATES], k[4][STATES], past[LATE][6] = {{0}};
    Loop l = {.fault = healthy};
    memcpy(course, x, 4 * sizeof *x);
    for (int n = 0; n < STEPS; n++) {
        l.command = n / HALF_WAVE % 2 ? -0.2 : 0.2;
        l.late = past[n % LATE];
        if (n == INJECT) l.fault = faults;
        for (int i = 0; i < 6 && n % REDRAW == 0; i++) {
            seed ^= seed << 13, seed ^= seed >> 7, seed ^= seed << 17;
            l.random[i / 3][i % 3] = 10 * ((seed >> 11) / 9007199254740992.0) - 5;
        }
        slopes(&l, x, k[0]);
        double orders[6];
        memcpy(orders, l.order, sizeof orders);
        if (order == 1) {
            for (int i = 0; i < STATES; i++) x[i] += H * k[0][i];
        } else {
            for (int stage = 1; stage < 4; stage++) {
                for (int i = 0; i < STATES; i++) y[i] = x[i] + (stage < 3 ? H / 2 : H) * k[stage - 1][i];
                slopes(&l, y, k[stage]);
            }
            for (int i = 0; i < STATES; i++) x[i] += H / 6 * (k[0][i] + 2 * (k[1][i] + k[2][i]) + k[3][i]);
        }
        for (int i = RAM; i < STATES; i++) x[i] = limited(x[i]);
        memcpy(l.late, orders, sizeof orders);
        memcpy(course + 4 * (n + 1), x, 4 * sizeof *x);
    }
}
