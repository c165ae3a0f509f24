/** The part of a library loaded by koffi that is used here. */
interface SharedLibrary {
  func(declaration: string): (...args: unknown[]) => unknown;
}

const RTLD_LAZY = 1;
/** From each system's dlfcn.h. */
const RTLD_NODELETE: Readonly<Record<string, number | undefined>> = { linux: 0x1000, freebsd: 0x1000, darwin: 0x80 };

/**
 * Loads a library for the rest of the process. koffi alone unloads it as Node ends, while the library's threads and
 * exit handlers may still run its code, which is a segmentation fault.
 */
export function loadForGood<Library extends SharedLibrary>(
  koffi: { load(path: string | null): Library },
  path: string,
  platform: string,
): Library {
  const library = koffi.load(path);
  const noDelete = RTLD_NODELETE[platform];
  if (noDelete) koffi.load(null).func('void *dlopen(const char *, int)')(path, RTLD_LAZY | noDelete);
  return library;
}
