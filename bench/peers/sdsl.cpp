// Times sdsl-lite's FM-index. usage: sdsl plain|rrr INDEX TEXT PATTERN_BYTES LOCATED < PATTERNS
// Builds INDEX from TEXT unless it exists, counts every pattern and locates the first LOCATED of them.
// Prints the index's bytes, the seconds and the hits of counting, and the seconds and the hits of locating.
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <iostream>
#include <iterator>
#include <sdsl/suffix_arrays.hpp>
#include <string>

using namespace sdsl;
using Plain = csa_wt<wt_huff<bit_vector, rank_support_v<>>, 32, 64>;
using Rrr = csa_wt<wt_huff<rrr_vector<127>>, 32, 64>;

constexpr int RUNS = 2;

// The quickest of the runs, of which the first also warms up.
template <class Work> double seconds(Work work) {
  double least = 1e300;
  for (int run = 0; run < RUNS; run++) {
    auto began = std::chrono::steady_clock::now();
    work();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
  }
  return least;
}

template <class Index> void measure(const std::string &path, const std::string &text, size_t length, size_t located) {
  Index index;
  if (!std::filesystem::exists(path)) {
    cache_config config(true, std::filesystem::path(path).parent_path());
    construct(index, text, config, 1);
    store_to_file(index, path + ".part");
    std::filesystem::rename(path + ".part", path);
  }
  load_from_file(index, path);
  std::vector<unsigned char> patterns(std::istreambuf_iterator<char>(std::cin), {});
  size_t counted = 0, found = 0;
  double counting = seconds([&] {
    counted = 0;
    for (auto at = patterns.begin(); at < patterns.end(); at += length) counted += count(index, at, at + length);
  });
  double locating = seconds([&] {
    found = 0;
    for (auto at = patterns.begin(); at < patterns.begin() + located * length; at += length) {
      found += locate(index, at, at + length).size();
    }
  });
  std::printf("%zu %.9f %zu %.9f %zu\n", size_t(size_in_bytes(index)), counting, counted, locating, found);
}

int main(int argc, char **argv) {
  if (argc != 6) return 2;
  std::ios::sync_with_stdio(false);
  auto run = std::string(argv[1]) == "rrr" ? measure<Rrr> : measure<Plain>;
  run(argv[2], argv[3], std::stoul(argv[4]), std::stoul(argv[5]));
}
