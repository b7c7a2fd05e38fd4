/* The chain of calls that follows a fault's line, in a program that was built with --backtrace. */
#include "internal.h"

/* Of each function's calls in the chain, only these are shown. */
#define INNERMOST_SHOWN 3
#define OUTERMOST_SHOWN 2

static Call *innermost;

static void say_call(const Call *call) {
    const Argument *argument = call->arguments;
    cm_say("  in ");
    for (const char *at = call->callee->pattern; *at; at++) {
        char text[FLOAT_TEXT_BYTES + 1] = {*at};
        switch (*at == '%' ? *++at : 0) {
        case 'd': cm_say_number(argument++->as_int); break;
        case 'u': cm_say_number((uint32_t)argument++->as_int); break;
        case 'b': cm_say(argument++->as_int ? "true" : "false"); break;
        case 'f': cm_say(cm_format_float(argument++->as_float, text + FLOAT_TEXT_BYTES)); break;
        default: cm_say(text);
        }
    }
    cm_say(", called at ");
    cm_say(cm_source);
    cm_say(":");
    cm_say_number(call->line);
    cm_end_line();
}

static void say_fold(int64_t calls, StackState state) {
    if (!calls) return;
    cm_say("  ... ");
    if (state == STACK_IS_FULL) cm_say("many");
    else cm_say_number(calls);
    cm_say(calls == 1 ? " more recursive call" : " more recursive calls");
    cm_end_line();
}

/* How deep the calls go before the stack is full depends on the level, so then only the outer ones are shown. */
static bool is_folded(const Callee *callee, int64_t from_inside, StackState state) {
    bool is_inner = from_inside < INNERMOST_SHOWN && state != STACK_IS_FULL;
    return !is_inner && callee->calls - from_inside > OUTERMOST_SHOWN;
}

static void say_chain(StackState state) {
    bool any_folded = false;
    for (const Call *call = innermost; call; call = call->caller) {
        call->callee->calls++;
        any_folded |= is_folded(call->callee, 0, state);
    }
    bool is_before_fold = any_folded;
    int64_t folded = 0;
    for (const Call *call = innermost; call; call = call->caller) {
        if (is_folded(call->callee, call->callee->passed++, state)) {
            is_before_fold = false;
            folded++;
        } else if (!is_before_fold) {
            say_fold(folded, state);
            folded = 0;
            say_call(call);
        }
    }
}

void cm_enter_call(int32_t line, Callee *callee, Call *call) {
    cm_after_fault = say_chain;
    call->caller = innermost;
    call->callee = callee;
    call->line = line;
    innermost = call;
}

void cm_leave_call(void) { innermost = innermost->caller; }
