// Split a line into numbers, names and signs, and print one token a line.

#include <assert.h>
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <stdnoreturn.h>
#include <string.h>

typedef enum { END, NUMBER, NAME, SIGN, KINDS } kind;

typedef struct token {
    kind kind;
    unsigned column : 16;
    union {
        double number;
        char sign;
        struct {
            const char *start;
            int length;
        } name;
    };
} token;

static const char *const kind_names[] = {
    [END] = "end",
    [NUMBER] = "number",
    [NAME] = "name",
    [SIGN] = "sign",
};

static_assert(sizeof kind_names / sizeof *kind_names == KINDS, "a kind has no name");

static noreturn void fail(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    for (const char *p = format; *p; p++) {
        if (*p != '%')
            fputc(*p, stderr);
        else if (*++p == 'c')
            fputc(va_arg(arguments, int), stderr);
        else
            fprintf(stderr, "%u", va_arg(arguments, unsigned));
    }
    va_end(arguments);
    exit(1);
}

static token scan(const char *line, const char **cursor)
{
    const char *at = *cursor;
    token next = {.kind = END};

again:
    next.column = at - line + 1;
    switch (*at) {
    case '\0':
        break;
    case ' ':
    case '\t':
        at++;
        goto again;
    default:
        if (isdigit((unsigned char)*at)) {
            char *end;

            next.kind = NUMBER;
            next.number = strtod(at, &end);
            at = end;
        } else if (isalpha((unsigned char)*at)) {
            next.kind = NAME;
            next.name.start = at;
            do
                at++;
            while (isalnum((unsigned char)*at) || *at == '_');
            next.name.length = (int)(at - next.name.start);
        } else if (strchr("+-*/=()", *at)) {
            next.kind = SIGN;
            next.sign = *at++;
        } else {
            fail("column %u: "
                 "no token starts with '%c'\n",
                 (unsigned)next.column, *at);
        }
    }
    *cursor = at;
    return next;
}

// Inside this function `token` is a variable, and no longer a type.
static void show(const token token)
{
    printf("%3d %-6s ", token.column, kind_names[token.kind]);
    if (token.kind == NUMBER)
        printf("%g\n", token.number);
    else if (token.kind == NAME)
        printf("%.*s\n", token.name.length, token.name.start);
    else
        printf("%c\n", token.sign);
}

int main(int argc, char *argv[])
{
    const char *line = argc > 1 ? argv[1] : "area = 3.14 * (r1 + 2e-1)";
    const char *cursor = line;

    for (token next; (next = scan(line, &cursor)).kind != END;)
        show(next);
    return 0;
}
