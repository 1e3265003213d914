/* As much of Arduino.h as the sketch uses, and the macros of it that could collide with a name. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define F(text) (text)
#undef abs
#define abs(x) ((x) > 0 ? (x) : -(x))
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))

static volatile uint32_t microseconds;
static inline uint32_t micros() { return microseconds; }

static struct {
    void begin(long) {}
    void print(const char *text) { printf("%s", text); }
    void print(char letter) { printf("%c", letter); }
    void print(int number) { printf("%d", number); }
    void print(double number, int digits) { printf("%.*f", digits, number); }
    void println(unsigned long number) { printf("%lu\n", number); }
} Serial;
