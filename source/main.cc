#include <boltzsweep/driver/program.h>

int main(int argc, char **argv)
{
  return boltzsweep::run_program(argc, argv);
}
