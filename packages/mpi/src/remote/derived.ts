import type { EventLoop } from '../loop/event-loop.js';
import type { ObjectId } from '../loop/object-id.js';

/** An assembled operator may hold a large factorisation, and a loop over parameter values makes one in every turn. */
const MAX_KEPT = 4;

/** For each event loop: the objects that are kept, the least recently used first, and how deep `make` calls are nested. */
const caches = new WeakMap<EventLoop, { kept: Map<object, ObjectId>; depth: number }>();

/**
 * Objects on the ranks that can be made again from others, so that only the latest few need to be kept.
 * The returned function gives an id that holds until another such function is called.
 */
export function derived<T>(loop: EventLoop, make: () => ObjectId<T>): () => ObjectId<T> {
  const cache = caches.get(loop) ?? { kept: new Map<object, ObjectId>(), depth: 0 };
  caches.set(loop, cache);
  const { kept } = cache;
  return () => {
    cache.depth++;
    try {
      const id = (kept.get(make) as ObjectId<T> | undefined) ?? make();
      kept.delete(make);
      kept.set(make, id);
      return id;
    } finally {
      // An outer `make` may still need what the inner ones made.
      cache.depth--;
      for (const [key, oldest] of kept) {
        if (cache.depth > 0 || kept.size <= MAX_KEPT) break;
        kept.delete(key);
        oldest.release();
      }
    }
  };
}
