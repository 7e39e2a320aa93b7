/* Stages in series, each two out of three repairable units, simulated event by event with a
 * binary heap of clocks. Usage: stages STAGES LAMBDA MU HOURS RUNS. Prints the events, the seconds
 * and the mean unavailability. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef struct { double due; int unit; } Clock;

static uint64_t state = 88172645463325252ULL;

static double exponential(double rate) {
    state ^= state << 13, state ^= state >> 7, state ^= state << 17;
    return -log(((state >> 12) + 0.5) / 4503599627370496.0) / rate;
}

static void sink(Clock *heap, int size, int at) {
    Clock moved = heap[at];
    for (int child; (child = 2 * at + 1) < size; at = child) {
        child += child + 1 < size && heap[child + 1].due < heap[child].due;
        if (heap[child].due >= moved.due) break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

int main(int argc, char **argv) {
    if (argc != 6) return 2;
    int stages = atoi(argv[1]), units = 3 * stages, runs = atoi(argv[5]);
    double lambda = atof(argv[2]), mu = atof(argv[3]), hours = atof(argv[4]), downtime = 0;
    Clock *heap = malloc(units * sizeof *heap);
    char *down = malloc(units), *lost = malloc(stages);
    long events = 0;
    clock_t start = clock();
    for (int run = 0; run < runs; run++) {
        int stages_down = 0;
        double now = 0;
        for (int i = 0; i < units; i++) down[i] = lost[i / 3] = 0, heap[i] = (Clock){exponential(lambda), i};
        for (int i = units / 2; i >= 0; i--) sink(heap, units, i);
        for (; heap[0].due <= hours; events++) {
            int unit = heap[0].unit;
            if (stages_down) downtime += heap[0].due - now;
            now = heap[0].due;
            if ((down[unit] ^= 1)) stages_down += ++lost[unit / 3] == 2;
            else stages_down -= lost[unit / 3]-- == 2;
            heap[0].due = now + exponential(down[unit] ? mu : lambda);
            sink(heap, units, 0);
        }
        if (stages_down) downtime += hours - now;
    }
    printf("%ld %f %g\n", events, (double)(clock() - start) / CLOCKS_PER_SEC, downtime / hours / runs);
    return 0;
}
