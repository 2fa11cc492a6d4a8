// Prints the seconds that divsufsort takes on standard input, and the middle entry of its result.
#include <chrono>
#include <cstdio>
#include <divsufsort.h>
#include <iostream>
#include <iterator>
#include <vector>

int main() {
  std::ios::sync_with_stdio(false);
  std::vector<unsigned char> text(std::istreambuf_iterator<char>(std::cin), {});
  auto began = std::chrono::steady_clock::now();
  std::vector<saidx_t> suffixes(text.size());
  divsufsort(text.data(), suffixes.data(), text.size());
  std::chrono::duration<double> took = std::chrono::steady_clock::now() - began;
  std::printf("%f %d\n", took.count(), suffixes[text.size() / 2]);
}
