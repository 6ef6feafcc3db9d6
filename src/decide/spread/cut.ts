/**
 * The minimum cut of a graph: the cheapest edges that part SOURCE from SINK. Dinic's algorithm pushes flow along
 * the shortest paths that have room, until none is left. What SOURCE can still reach is then its side of the cut.
 */

export const SOURCE = 0;
export const SINK = 1;

export class Network {
  /** The edges of each vertex. Edge `e` leads to `ends[e]`, and `e ^ 1` leads back. */
  private readonly edges: number[][] = [[], []];
  private readonly ends: number[] = [];
  private readonly room: number[] = [];

  vertex(): number {
    return this.edges.push([]) - 1;
  }

  /** `weight` is paid if only `a` lies on the source's side, and `back` if only `b` does. */
  join(a: number, b: number, weight: number, back = weight): void {
    if (a === b || weight + back === 0) return;
    this.edges[a]!.push(this.ends.length);
    this.edges[b]!.push(this.ends.length + 1);
    this.ends.push(b, a);
    this.room.push(weight, back);
  }

  /** Tells whether a vertex lies on the source's side. Of equally cheap cuts, this is the one nearest the source. */
  cut(): (vertex: number) => boolean {
    // Each round makes the shortest path to SINK longer, and no path is longer than there are vertices.
    for (;;) {
      const levels = this.levels();
      if (levels[SINK]! < 0) return (vertex) => levels[vertex]! >= 0;
      const tried = new Int32Array(this.edges.length);
      while (this.push(SOURCE, Infinity, levels, tried) > 0);
    }
  }

  /** The distance of each vertex from the source, over edges that have room; -1 if there is no way. */
  private levels(): Int32Array {
    const levels = new Int32Array(this.edges.length).fill(-1);
    const queue = [SOURCE];
    levels[SOURCE] = 0;
    for (const vertex of queue) {
      for (const edge of vertex === SINK ? [] : this.edges[vertex]!) {
        const end = this.ends[edge]!;
        if (this.room[edge] === 0 || levels[end]! >= 0) continue;
        levels[end] = levels[vertex]! + 1;
        queue.push(end);
      }
    }
    return levels;
  }

  /** Sends up to `most` along one shortest path. `tried` counts the edges of each vertex that lead nowhere. */
  private push(vertex: number, most: number, levels: Int32Array, tried: Int32Array): number {
    if (vertex === SINK) return most;
    for (const edges = this.edges[vertex]!; tried[vertex]! < edges.length; tried[vertex]!++) {
      const edge = edges[tried[vertex]!]!;
      const [end, room] = [this.ends[edge]!, this.room[edge]!];
      const sent =
        room > 0 && levels[end] === levels[vertex]! + 1 ? this.push(end, Math.min(most, room), levels, tried) : 0;
      if (sent === 0) continue;
      this.room[edge]! -= sent;
      this.room[edge ^ 1]! += sent;
      return sent;
    }
    return 0;
  }
}
