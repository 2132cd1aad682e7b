#include <stdio.h>

/* The index of key in the sorted array, or -1. */
int binary_search(const int items[], size_t count, int key)
{
    size_t low = 0, high = count;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (items[middle] == key)
            return (int)middle;
        else if (items[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    return -1;
}

int main(void)
{
    int primes[] = {2, 3, 5, 7, 11, 13, 17, 19};
    int at = binary_search(primes, sizeof primes / sizeof primes[0], 13);

    printf("13 is at index %d\n", at);
    return 0;
}
