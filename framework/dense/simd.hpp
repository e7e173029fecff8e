// A pack of as many doubles as the CPU works on at once, with loads and stores that may be partial.
#pragma once

#include <cstring>

#ifdef __AVX__
#include <immintrin.h>
#endif

namespace thermovem::simd {

#if defined(__AVX512F__)
inline constexpr int lanes = 8;
#elif defined(__AVX__)
inline constexpr int lanes = 4;
#else
inline constexpr int lanes = 2;
#endif

using Pack [[gnu::vector_size(lanes * sizeof(double))]] = double;

inline Pack load(const double* from) {
  Pack pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

inline void store(double* to, Pack pack) { std::memcpy(to, &pack, sizeof pack); }

/// The first 1 to `lanes` entries of a pack. The others load as zero and are not stored.
class Part {
public:
#if defined(__AVX512F__)
  explicit Part(int count) : mask_((1U << count) - 1) {}
  [[nodiscard]] Pack load(const double* from) const { return _mm512_maskz_loadu_pd(mask_, from); }
  void store(double* to, Pack pack) const { _mm512_mask_storeu_pd(to, mask_, pack); }

private:
  __mmask8 mask_;
#elif defined(__AVX__)
  explicit Part(int count) : mask_(__m256i{0, 1, 2, 3} < count), count_(count) {}
  [[nodiscard]] Pack load(const double* from) const { return _mm256_maskload_pd(from, mask_); }
  /// AVX's own masked store is slow on AMD's processors.
  void store(double* to, Pack pack) const {
    if (count_ == lanes) {
      simd::store(to, pack);
      return;
    }
    to[0] = pack[0];
    if (count_ > 1) {
      to[1] = pack[1];
    }
    if (count_ > 2) {
      to[2] = pack[2];
    }
  }

private:
  __m256i mask_;
  int count_;
#else
  explicit Part(int count) : whole_(count == lanes) {}
  [[nodiscard]] Pack load(const double* from) const {
    return whole_ ? simd::load(from) : Pack{from[0], 0};
  }
  void store(double* to, Pack pack) const {
    if (whole_) {
      simd::store(to, pack);
    } else {
      to[0] = pack[0];
    }
  }

private:
  bool whole_;
#endif
};

} // namespace thermovem::simd
