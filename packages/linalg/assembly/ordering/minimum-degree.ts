// Approximate minimum degree (Amestoy, Davis and Duff, 1996) on the quotient graph: an eliminated vertex lives on
// as an *element*, the list of the *variables* that its elimination joined into a clique.
// src/ordering/minimum-degree.ts provides the memory.
import { dequeue, dequeueLowest, enqueue, openQueue, Vertex, VERTEX_BYTES, vertexAt } from './vertex';

const HASH_SLOTS: u32 = 1024;
/** The stage of a vertex joined to so much of the graph that it would be scanned at every step. It goes last. */
const HUB = -1;

let vertices: usize = 0;
let verticesEnd: usize = 0;
let slots: usize = 0;
/** New lists are written at `used`. When `lists` is nearly full, those still needed move to `spareLists`. */
let lists: usize = 0;
let spareLists: usize = 0;
let used: usize = 0;
let roomyBytes: usize = 0;
/** Where the number of the next eliminated vertex is written. */
let output: usize = 0;
let remainingWeight = 0;
let stage = 0;
let step = 0;
let comparison = 0;

/**
 * Sets up a graph without loops, whose neighbours are at `first`. That space and `second` each hold `capacity`
 * entries, at least the edges and two for each vertex. `cleared` has room for the vertices, the hash slots and the queue.
 */
export function beginOrdering(
  size: i32,
  pointers: usize,
  weights: usize,
  stages: usize,
  first: usize,
  second: usize,
  capacity: i32,
  cleared: usize,
): void {
  vertices = cleared;
  slots = verticesEnd = vertices + size * VERTEX_BYTES;
  openQueue(slots + 4 * HASH_SLOTS);
  lists = first;
  spareLists = second;
  used = lists + 4 * load<u32>(pointers + 4 * size);
  roomyBytes = 4 * <usize>(capacity - size);
  remainingWeight = step = comparison = 0;
  const hubBytes: usize = 4 * <u32>max<f64>(100, 10 * sqrt(<f64>size));
  for (let k = 0; k < size; k++) {
    const v = vertex(k);
    v.start = v.elementsEnd = lists + 4 * load<u32>(pointers + 4 * k);
    v.end = lists + 4 * load<u32>(pointers + 4 * k, 4);
    v.nextMerged = v;
    if (v.end - v.start > hubBytes) {
      v.stage = HUB;
      v.end = v.start;
    } else {
      v.stage = load<i32>(stages + 4 * k);
      remainingWeight += v.weight = load<i32>(weights + 4 * k);
    }
  }
  for (let k = 0; k < size; k++) linkNeighbours(vertex(k));
}

function vertex(index: i32): Vertex {
  return changetype<Vertex>(vertices + index * VERTEX_BYTES);
}

export function linkNeighbours(v: Vertex): void {
  for (let p = v.start; p < v.end; p += 4) {
    const u = vertex(load<i32>(p));
    store<Vertex>(p, u);
    v.degree += u.weight;
  }
}

/** Writes the order to `order`, given the vertices sorted by stage. Returns an upper estimate of its operations. */
export function finishOrdering(size: i32, byStage: usize, order: usize): f64 {
  const totalWeight = remainingWeight;
  let flops: f64 = 0;
  output = order;
  for (let k = 0, due = order; k < size;) {
    for (stage = HUB; k < size; k++) {
      const v = vertex(load<i32>(byStage + 4 * k));
      if (v.stage == HUB) continue;
      if (stage != HUB && v.stage != stage) break;
      stage = v.stage;
      due += 4;
      if (v.weight > 0) enqueue(v, min(v.degree, totalWeight));
    }
    while (output < due) flops += eliminate(dequeueLowest());
  }
  for (let k = 0; k < size; k++) if (vertex(k).stage == HUB) emit(vertex(k), 0);
  return flops;
}

/** Returns the operations that this step stands for. */
export function eliminate(pivot: Vertex): f64 {
  const before = remainingWeight;
  step++;
  if (used - lists > roomyBytes) compact();
  emit(pivot, pivot.weight);
  formClique(pivot);
  for (let p = pivot.start; p < used; p += 4) measureElements(vertexAt(p));
  for (let p = pivot.start; p < used; p += 4) updateVariable(vertexAt(p), pivot);
  for (let p = pivot.start; p < used; p += 4) if (vertexAt(p).weight != 0) mergeTwins(slotOf(vertexAt(p)));
  requeue(pivot);
  const border = <f64>pivot.degree;
  const pivots = <f64>(before - remainingWeight);
  return pivots * (border * (border + pivots) + (pivots * pivots) / 3);
}

/** Appends a variable, and those merged into it, to the order. */
function emit(v: Vertex, weight: i32): void {
  let u = v;
  do {
    store<u32>(output, (changetype<usize>(u) - vertices) / VERTEX_BYTES);
    output += 4;
    u = u.nextMerged;
  } while (u != v);
  remainingWeight -= weight;
  v.weight = 0;
}

/** Turns the pivot into an element: the union of its own variables and those of its elements. */
function formClique(pivot: Vertex): void {
  const start = used;
  let weight = 0;
  for (let p = pivot.start; p < pivot.elementsEnd; p += 4) {
    const element = vertexAt(p);
    weight += gather(element.start, element.end);
    dropList(element);
  }
  pivot.degree = weight + gather(pivot.elementsEnd, pivot.end);
  pivot.start = pivot.elementsEnd = start;
}

function gather(from: usize, to: usize): i32 {
  let sum = 0;
  for (; from < to; from += 4) {
    const v = vertexAt(from);
    if (v.weight <= 0) continue;
    sum += v.weight;
    v.weight = -v.weight;
    store<Vertex>(used, v);
    used += 4;
    dequeue(v);
  }
  return sum;
}

function dropList(v: Vertex): void {
  v.end = v.elementsEnd = v.start;
  v.outside = 0;
}

/** Takes a variable of the clique off the weight that each of its elements has outside it. */
function measureElements(v: Vertex): void {
  const negatedWeight = v.weight;
  for (let p = v.start, end = v.elementsEnd; p < end; p += 4) {
    const element = vertexAt(p);
    if (element.start == element.end) continue;
    element.outside = (element.measuredAt == step ? element.outside : element.degree) + negatedWeight;
    element.measuredAt = step;
  }
}

/** Prunes the list of a variable of the clique, adds the new element, and bounds the degree outside it. */
function updateVariable(v: Vertex, pivot: Vertex): void {
  let kept = v.start;
  let external = 0;
  let hash: u32 = 0;
  for (let p = v.start, end = v.elementsEnd; p < end; p += 4) {
    const element = vertexAt(p);
    if (element.outside > 0) {
      external += element.outside;
      hash += changetype<u32>(element);
      store<Vertex>(kept, element);
      kept += 4;
    } else dropList(element);
  }
  const firstVariable = kept;
  for (let p = v.elementsEnd, end = v.end; p < end; p += 4) {
    const u = vertexAt(p);
    if (u.weight <= 0) continue;
    external += u.weight;
    hash += changetype<u32>(u);
    store<Vertex>(kept, u);
    kept += 4;
  }
  if (kept == v.start && v.stage == stage) {
    // Joined to nothing but the clique: eliminating it now causes no fill.
    pivot.degree += v.weight;
    emit(v, -v.weight);
    dropList(v);
    return;
  }
  // There is room: the list has lost the pivot, or one of the pivot's elements.
  store<Vertex>(kept, vertexAt(firstVariable));
  store<Vertex>(firstVariable, vertexAt(v.start));
  store<Vertex>(v.start, pivot);
  v.elementsEnd = firstVariable + 4;
  v.end = kept + 4;
  v.degree = min(v.degree, external);
  v.hash = hash;
  v.nextInSlot = vertexAt(slotOf(v));
  store<Vertex>(slotOf(v), v);
}

function slotOf(v: Vertex): usize {
  return slots + 4 * ((v.hash / VERTEX_BYTES) % HASH_SLOTS);
}

/** Merges the variables in a hash slot whose lists have become equal, and empties the slot. */
function mergeTwins(slot: usize): void {
  for (let v = vertexAt(slot); v; v = v.nextInSlot) {
    let before = v;
    for (let u = v.nextInSlot; u; u = u.nextInSlot) {
      if (u.hash != v.hash || !areTwins(v, u)) {
        before = u;
        continue;
      }
      before.nextInSlot = u.nextInSlot;
      v.weight += u.weight;
      u.weight = 0;
      dropList(u);
      const afterV = v.nextMerged;
      v.nextMerged = u.nextMerged;
      u.nextMerged = afterV;
    }
  }
  store<usize>(slot, 0);
}

function areTwins(v: Vertex, u: Vertex): bool {
  if (u.end - u.start != v.end - v.start || u.stage != v.stage) return false;
  comparison++;
  for (let p = v.start + 4; p < v.end; p += 4) vertexAt(p).seenAt = comparison;
  for (let p = u.start + 4; p < u.end; p += 4) if (vertexAt(p).seenAt != comparison) return false;
  return true;
}

/** Finishes the degrees of the clique's variables, and drops from it those that are gone. */
function requeue(pivot: Vertex): void {
  let kept = pivot.start;
  for (let p = kept; p < used; p += 4) {
    const v = vertexAt(p);
    if (v.weight == 0) continue;
    v.weight = -v.weight;
    store<Vertex>(kept, v);
    kept += 4;
    v.degree = min(v.degree + pivot.degree, remainingWeight) - v.weight;
    if (v.stage == stage) enqueue(v, rank(v.degree, pivot.degree - v.weight, v.weight));
  }
  pivot.end = used = kept;
}

/**
 * Ranks a variable by the fill that it would cause, as Rothberg and Eisenstat (1998) propose: neighbours in the newest
 * clique are joined already, and a heavy variable does more for its fill. On unstructured meshes this saves
 * 20 to 40 % of the operations. The root keeps the rank on the scale of a degree.
 */
function rank(degree: f64, inClique: f64, weight: f64): i32 {
  return <i32>sqrt(((degree - inClique) * (degree + inClique)) / sqrt(weight));
}

/** The lists that are still needed never outgrow the original graph. */
function compact(): void {
  used = spareLists;
  spareLists = lists;
  lists = used;
  for (let at = vertices; at < verticesEnd; at += VERTEX_BYTES) {
    const v = changetype<Vertex>(at);
    const shift = used - v.start;
    for (let p = v.start; p < v.end; p += 4, used += 4) store<Vertex>(used, vertexAt(p));
    v.start += shift;
    v.elementsEnd += shift;
    v.end += shift;
  }
}
