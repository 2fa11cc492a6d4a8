// A store of 16 KiB blocks at zstd level 19 with a trained 1 MiB dictionary, made of standard input.
// Prints its bytes, the seconds that compressing took (training aside), and the microseconds per read of the
// 16 KiB ranges whose starts stand in the file that the argument names.
#include <chrono>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <iostream>
#include <iterator>
#include <vector>
#include <zdict.h>
#include <zstd.h>

using Clock = std::chrono::steady_clock;
const size_t BLOCK = 16384;

static double since(Clock::time_point began) { return std::chrono::duration<double>(Clock::now() - began).count(); }

int main(int, char **argv) {
  std::ios::sync_with_stdio(false);
  std::vector<char> text(std::istreambuf_iterator<char>(std::cin), {});
  std::vector<size_t> sizes;
  for (size_t at = 0; at < text.size(); at += BLOCK) sizes.push_back(std::min(BLOCK, text.size() - at));
  std::vector<char> dictionary(1 << 20), buffer(ZSTD_compressBound(1 << 20));
  dictionary.resize(ZDICT_trainFromBuffer(dictionary.data(), dictionary.size(), text.data(), sizes.data(), sizes.size()));

  auto began = Clock::now();
  size_t bytes = ZSTD_compress(buffer.data(), buffer.size(), dictionary.data(), dictionary.size(), 19);
  ZSTD_CCtx *encoder = ZSTD_createCCtx();
  ZSTD_CDict *forEncoding = ZSTD_createCDict(dictionary.data(), dictionary.size(), 19);
  std::vector<std::vector<char>> blocks;
  for (size_t i = 0; i < sizes.size(); i++) {
    size_t size = ZSTD_compress_usingCDict(encoder, buffer.data(), buffer.size(), &text[i * BLOCK], sizes[i], forEncoding);
    blocks.emplace_back(buffer.begin(), buffer.begin() + size);
    bytes += size + 4;
  }
  double building = since(began);

  std::ifstream file(argv[1]);
  std::vector<size_t> starts(std::istream_iterator<size_t>(file), {});
  ZSTD_DCtx *decoder = ZSTD_createDCtx();
  ZSTD_DDict *forDecoding = ZSTD_createDDict(dictionary.data(), dictionary.size());
  double least = 1e9;
  for (int run = 0; run < 3; run++) {
    began = Clock::now();
    for (size_t start : starts) {
      for (size_t i = start / BLOCK, out = 0; i * BLOCK < start + BLOCK; i++, out += BLOCK) {
        ZSTD_decompress_usingDDict(decoder, &buffer[out], BLOCK, blocks[i].data(), blocks[i].size(), forDecoding);
      }
    }
    least = std::min(least, since(began));
  }
  if (std::memcmp(&buffer[starts.back() % BLOCK], &text[starts.back()], BLOCK) != 0) return 1;
  std::printf("%zu %f %f\n", bytes, building, 1e6 * least / starts.size());
}
