/* Stands in for PL/I procedures with OPTIONS(NODESCRIPTOR): upper-case names, and every argument by address. */
#include <stdint.h>
#include <string.h>

/* GREET: PROCEDURE(NAME, GREETING); DCL NAME CHAR(8), GREETING CHAR(20) VARYING; */
struct varying { int16_t length; char text[20]; };
void GREET(const char name[8], struct varying *greeting) {
    memcpy(greeting->text + greeting->length, name, 8);
    greeting->text[greeting->length + 8] = '!';
    greeting->length += 9;
}

/* CENTS: PROCEDURE(AMOUNT) RETURNS(FIXED BIN(31)); DCL AMOUNT FIXED DEC(3, 2); */
int32_t CENTS(const uint8_t amount[2]) {
    int32_t cents = 100 * (amount[0] >> 4) + 10 * (amount[0] & 15) + (amount[1] >> 4);
    return (amount[1] & 15) == 13 ? -cents : cents;
}

/* ROWSUM: PROCEDURE(A, I, SUM); DCL A(2, 3) FLOAT BIN(53), I FIXED BIN(15), SUM FLOAT BIN(53); */
void ROWSUM(const double a[2][3], const int16_t *i, double *sum) {
    *sum = a[*i - 1][0] + a[*i - 1][1] + a[*i - 1][2];
}
