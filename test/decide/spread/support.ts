import { expect } from 'vitest';
import { Holders } from '../../../src/decide/spread/holders.js';
import { graphOf } from '../../../src/decide/spread/flows.js';
import { read } from '../../../src/read/index.js';
import { memoryProject } from '../../c/preprocess/support.js';

/** Reads where the numbers of `main.c` flow. */
export function traced(text: string) {
  const holders = new Holders(['T']);
  const project = memoryProject({ 'main.c': text });
  const survey = read(project, { tracks: () => true, identify: holders.identify, configurations: false });
  expect(survey.diagnostics).toEqual([]);
  const graph = graphOf(survey, holders);
  const named = (name: string) => graph.declared.find((holder) => holder.name === name)!;
  return { ...survey, graph, named };
}
