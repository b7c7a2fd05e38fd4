/* Makes C of a C-, Cminus-f or SysY program. */
int scanf(const char *, ...);
int printf(const char *, ...);

static inline int input(void) {
    int value;
    return scanf("%d", &value) == 1 ? value : 0;
}

static inline void output(int value) { printf("%d\n", value); }
static inline void outputFloat(float value) { printf("%f\n", value); }
static inline int getint(void) { return input(); }
static inline void putint(int value) { printf("%d", value); }
static inline void putch(int byte) { printf("%c", byte); }
static inline void putfloat(float value) { printf("%a", value); }

static inline int getarray(int into[]) {
    int count = input();
    for (int i = 0; i < count; i++) into[i] = input();
    return count;
}

static inline void putarray(int count, int from[]) {
    printf("%d:", count);
    for (int i = 0; i < count; i++) printf(" %d", from[i]);
    printf("\n");
}

static inline void putfarray(int count, float from[]) {
    printf("%d:", count);
    for (int i = 0; i < count; i++) printf(" %a", from[i]);
    printf("\n");
}
