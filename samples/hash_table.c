/* Count the words of standard input in a hash table with chaining. */

#include <ctype.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_SIZE 16
#define CHECK(pointer)          \
    do {                        \
        if (!(pointer))         \
            exit(EXIT_FAILURE); \
    } while (0)

typedef struct entry entry;
typedef void (*visitor)(const entry *, void *);

struct entry {
    entry *next;
    uint64_t count;
    char word[];
};

typedef struct {
    entry **buckets;
    size_t size, used;
} table;

static uint32_t hash(const char *word)
{
    uint32_t sum = 0x811C9DC5u;

    while (*word)
        sum = (sum ^ (unsigned char)*word++) * 16777619u;
    return sum;
}

static void resize(table *t, size_t size)
{
    entry **buckets = calloc(size, sizeof *buckets);

    CHECK(buckets);
    for (size_t i = 0; i < t->size; i++) {
        for (entry *e = t->buckets[i], *next; e; e = next) {
            entry **head = &buckets[hash(e->word) & (size - 1)];

            next = e->next;
            e->next = *head;
            *head = e;
        }
    }
    free(t->buckets);
    *t = (table){.buckets = buckets, .size = size, .used = t->used};
}

static entry *find_or_add(table *t, const char *word)
{
    if (t->used >= t->size / 4 * 3)
        resize(t, t->size ? t->size << 1 : FIRST_SIZE);

    entry **link = &t->buckets[hash(word) & (t->size - 1)];

    while (*link && strcmp((*link)->word, word) != 0)
        link = &(*link)->next;
    if (!*link) {
        CHECK(*link = calloc(1, sizeof(entry) + strlen(word) + 1));
        strcpy((*link)->word, word);
        t->used++;
    }
    return *link;
}

static void for_each(const table *t, visitor visit, void *data)
{
    for (size_t i = 0; i < t->size; i++)
        for (const entry *e = t->buckets[i]; e; e = e->next)
            visit(e, data);
}

static void print(const entry *e, void *file)
{
    fprintf((FILE *)file, "%6" PRIu64 " %s\n", e->count, e->word);
}

static bool read_word(char *word, size_t room)
{
    size_t length = 0;
    int c;

    while ((c = getchar()) != EOF) {
        if (!isalpha(c) && length > 0)
            break;
        if (isalpha(c) && length + 1 < room)
            word[length++] = (char)tolower(c);
    }
    word[length] = '\0';
    return length > 0;
}

int main(void)
{
    table words = {0};
    char word[64];

    while (read_word(word, sizeof word))
        find_or_add(&words, word)->count += 1;
    for_each(&words, print, stdout);
    return EXIT_SUCCESS;
}
