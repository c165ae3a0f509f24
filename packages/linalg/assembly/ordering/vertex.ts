/** What minimum degree knows of a vertex, in one cache line. Lists of vertices hold their addresses; 0 is none. */
@unmanaged
export class Vertex {
  /** A variable's list is its elements, then the variables it is joined to directly. An element's is its variables. */
  start: usize;
  elementsEnd: usize;
  end: usize;
  /** The unknowns in a variable; negated while it is in the pivot's clique; 0 once eliminated or merged. */
  weight: i32;
  /** For a variable, a bound on the weight of its neighbours. For an element, the weight of its variables. */
  degree: i32;
  /** For an element that meets the clique of step `measuredAt`, its weight outside that clique. 0 once absorbed. */
  outside: i32;
  measuredAt: i32;
  stage: i32;
  /** Variables merged into one form a ring. */
  nextMerged: Vertex;
  hash: u32;
  nextInSlot: Vertex;
  seenAt: i32;
  nextQueued: Vertex;
  /** The address of the link that points to it in the queue, or 0. */
  queuedAt: usize;
}

export const VERTEX_BYTES: usize = 64;

/** The vertex that an entry of a list refers to. */
export function vertexAt(entry: usize): Vertex {
  return load<Vertex>(entry);
}

// The queue of variables: a list for each rank, last in, first out.
let heads: usize = 0;
let lowest: usize = 0;

/** Begins an empty queue in cleared memory. */
export function openQueue(address: usize): void {
  heads = lowest = address;
}

export function enqueue(v: Vertex, rank: i32): void {
  const head = heads + 4 * rank;
  link(changetype<usize>(v) + offsetof<Vertex>('nextQueued'), load<Vertex>(head));
  link(head, v);
  if (head < lowest) lowest = head;
}

/** Takes `v` out, if it is queued. */
export function dequeue(v: Vertex): void {
  if (v.queuedAt) link(v.queuedAt, v.nextQueued);
  v.queuedAt = 0;
}

/** Takes out a variable of the lowest rank. The queue must not be empty. */
export function dequeueLowest(): Vertex {
  while (!load<usize>(lowest)) lowest += 4;
  const v = vertexAt(lowest);
  dequeue(v);
  return v;
}

function link(at: usize, v: Vertex): void {
  store<usize>(at, changetype<usize>(v));
  if (v) v.queuedAt = at;
}
