import type Koffi from 'koffi';

const HUGE_PAGE = 2 ** 21;
const MADV_HUGEPAGE = 14;

/**
 * Returns a function that asks Linux for huge pages under an array. Touching a fresh result 4 kB at a time takes
 * as long as a product that fills it. Elsewhere, and where the kernel refuses, the function does nothing.
 */
export function hugePageAdviser(
  koffi: typeof Koffi,
  library: ReturnType<typeof Koffi.load>,
): (x: Float64Array) => void {
  if (process.platform !== 'linux') return () => {};
  // A library also gives the symbols of those that it depends on, here the C library.
  const madvise = library.func('int madvise(void *, size_t, int)');
  return (x) => {
    if (x.byteLength < 2 * HUGE_PAGE) return;
    const skip = (HUGE_PAGE - Number(koffi.address(x) % BigInt(HUGE_PAGE))) % HUGE_PAGE;
    madvise(x.subarray(skip / 8), Math.floor((x.byteLength - skip) / HUGE_PAGE) * HUGE_PAGE, MADV_HUGEPAGE);
  };
}
