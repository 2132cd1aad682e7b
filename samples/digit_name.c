int main(void)
{
    int 9lives = 9;

    return 0;
}
