#define HZ 100

long deadline;

void block_for(int ticks)
{
    deadline = (1000 / HZ) * ticks;
}
