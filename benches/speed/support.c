/* What a C- program needs in order to be built as C. */
#include <stdio.h>

void program_main(void);

int input(void) {
    int value;
    return scanf("%d", &value) == 1 ? value : 0;
}

void output(int value) { printf("%d\n", value); }

int main(void) { program_main(); }
