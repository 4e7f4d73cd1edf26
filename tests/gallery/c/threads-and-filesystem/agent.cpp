#include "arena.h"

#include <filesystem>
#include <future>

static const char *answer(const char *const *lines, int count, void *state) { return "N"; }

int main(int argc, char **argv) {
    namespace fs = std::filesystem;
    int square = std::async(std::launch::async, [] { return 3 * 3; }).get();
    fs::copy("tables", "saved", fs::copy_options::recursive);
    fs::remove_all("tables");
    printf("shows: %d %d %d\n", square, (int)fs::file_size("saved/q.txt"), fs::exists("tables"));
    fflush(stdout);
    return arena_run(argc, argv, "", answer, NULL);
}
