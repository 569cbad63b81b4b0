/* C routines that show what they were given. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int calls;
int call_count(void) { return calls; }
void count_call(void) { calls++; }

#define SAME(name, type) \
    type same_##name(type value) { calls++; return value; } \
    void copy_##name(type value, type *copy) { calls++; *copy = value; }
SAME(int8, int8_t) SAME(int16, int16_t) SAME(int32, int32_t) SAME(int64, int64_t)
SAME(uint8, uint8_t) SAME(uint16, uint16_t) SAME(uint32, uint32_t) SAME(uint64, uint64_t)
SAME(float, float) SAME(double, double) SAME(bool, bool) SAME(char, char) SAME(pointer, void *)

/* The high bits of the register are left as they are. */
int8_t low_byte(int64_t value) { return (int8_t)value; }

double eight_integers(int a, int b, int c, int d, int e, int f, int8_t g, int16_t h) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h;
}

void spilled(char *text, int a, double b, int c, float d, int e, double f, int g, double h, int i, double j,
             int8_t k, double l, int64_t m, double n, int o, double p, float q, int16_t r, double s) {
    sprintf(text, "%d %g %d %g %d %g %d %g %d %g %d %g %ld %g %d %g %g %d %g",
            a, b, c, d, e, f, g, h, i, j, k, l, (long)m, n, o, p, q, r, s);
}

void divide(int a, int b, int *quotient, int *remainder) { calls++; *quotient = a / b; *remainder = a % b; }
void twice(double *value) { calls++; *value *= 2; }
void shout(char *text) { calls++; for (; *text; text++) if (*text >= 'a' && *text <= 'z') *text -= 32; }
void bad_text(char *text) { strcpy(text, "\xff"); }

long total(const int *values, int count) {
    long sum = 0;
    calls++;
    while (count--) sum += *values++;
    return sum;
}
void squares(int count, long *values) { for (int i = 0; i < count; i++) values[i] = (i + 1L) * (i + 1); }
void scale(double *values, int count, double factor) { while (count--) *values++ *= factor; }
void number_cells(int cells[2][3]) { for (int i = 0; i < 6; i++) cells[i / 3][i % 3] += 10 * (i / 3) + i % 3; }

struct entry { char tag; double weight; char name[3]; short count; };
void bump(struct entry *entries, int count) {
    for (; count--; entries++) { entries->tag++; entries->weight *= 2; entries->name[0] = 'X'; entries->count--; }
}
struct entry *new_entry(void) {
    struct entry *entry = malloc(sizeof *entry);
    *entry = (struct entry){'a', 1.5, "ab", 7};
    return entry;
}
