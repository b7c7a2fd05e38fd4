/* The program's stack: how large it is, and who is to blame when it overflows. */
#include "internal.h"

#define MIB ((size_t)1 << 20)
/* As STACK_BYTES in src/typed/mod.rs. */
#define WANTED_MIB 256
#define RUNTIME_CALL_BYTES ((size_t)256 << 10)
/* How much of the stack's end is searched for a recursion, and how many calls there make one. */
#define SEARCHED_BYTES ((size_t)64 << 10)
#define RECURSION_CALLS 16

/* For a program that was linked without the list. */
__attribute__((weak)) NamedCode cm_functions[1];

static Stack stack;
static size_t stack_mib;

Stack cm_reserve_stack(void) {
    /* Graders limit a program's memory, and most programs need little stack. */
    for (stack_mib = WANTED_MIB; stack_mib; stack_mib = stack_mib * 3 / 4) {
        stack.bytes = stack_mib * MIB + RUNTIME_CALL_BYTES;
        char *guard = cm_os_map_stack(stack.bytes);
        if (!guard) continue;
        stack.lowest = guard + GUARD_BYTES;
        return stack;
    }
    cm_fault_no_stack();
}

void cm_fault_no_stack(void) { cm_fault(NOWHERE, "the system cannot give the program a stack"); }

/* NULL if the address is not in the program's own code. */
static const char *function_at(uintptr_t address) {
    NamedCode nearest = {0};
    /* The compiler must not take the default's length for the real one. */
    const NamedCode *volatile list = cm_functions;
    for (const NamedCode *code = list; code->start; code++)
        if (code->start <= address && code->start > nearest.start) nearest = *code;
    return nearest.name;
}

/* What the return addresses near the stack's end say. */
typedef struct {
    const char *innermost, *recursing;
} Callers;

static Callers find_callers(void) {
    const uintptr_t *words = (const uintptr_t *)stack.lowest;
    struct {
        const char *name;
        int calls;
    } seen[64];
    size_t count = 0;
    Callers callers = {0};
    for (size_t i = 0; i < SEARCHED_BYTES / sizeof *words && !callers.recursing; i++) {
        const char *name = words[i] ? function_at(words[i] - 1) : NULL;
        if (!name) continue;
        size_t place = 0;
        while (place < count && seen[place].name != name) place++;
        if (place == LENGTH(seen)) continue;
        if (place == count) seen[count].name = name, seen[count++].calls = 0;
        if (++seen[place].calls == RECURSION_CALLS) callers.recursing = name;
        callers.innermost = seen[0].name;
    }
    return callers;
}

/* The last straw is often a small helper, or the runtime. Some levels inline that helper, so it is the recursion
 * that is named. */
static const char *running_function(uintptr_t instruction) {
    Callers callers = find_callers();
    if (callers.recursing) return callers.recursing;
    const char *interrupted = function_at(instruction);
    return interrupted ? interrupted : callers.innermost;
}

void cm_check_stack_overflow(uintptr_t address, uintptr_t instruction) {
    if (address - (uintptr_t)(stack.lowest - GUARD_BYTES) >= GUARD_BYTES) return;
    const char *name = running_function(instruction);
    cm_fault_begin(NOWHERE);
    cm_say("stack overflow");
    if (name) {
        cm_say(" in `");
        cm_say(name);
        cm_say("`");
    }
    cm_say(" (calls and local arrays need more than ");
    cm_say_number((int64_t)stack_mib);
    cm_say(stack_mib < WANTED_MIB ? " MiB, which is all that the system's memory limit leaves)" : " MiB)");
    cm_fault_finish(STACK_IS_FULL);
}
