#include "apps/cli/program.hpp"

int main(int argc, char** argv) {
    return lrpcsim::app::run_program({argv + 1, argv + argc});
}
