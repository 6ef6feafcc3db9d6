import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openProject, type ProjectRequest } from '../../src/project/index.js';
import type { Project } from '../../src/project/model.js';
import type { Scratch } from '../support/run.js';

export function open(folder: Scratch, request: Partial<ProjectRequest> = {}): Project {
  return openProject({ cwd: folder.root, paths: [], flags: [], exclude: [], ...request });
}

export const names = (project: Project, paths: readonly string[]) => paths.map((path) => project.read(path)?.display);

export const ids = (project: Project) => project.diagnostics.map(({ id }) => id);

/** The diagnostic of the `Failure` that an action throws. */
export function failureOf(action: () => unknown): { id: string; message: string } | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    const { diagnostic } = error as { diagnostic?: { id: string; message: string } };
    if (!diagnostic) throw error;
    return diagnostic;
  }
}

/** A program outside the project that adds its arguments to `<path>.log`, and then acts as cc. */
export function loggingCompiler(folder: string, name: string): string {
  const path = join(folder, name);
  writeFileSync(path, '#!/bin/sh\necho "$@" >> "$0.log"\nexec cc "$@"\n');
  chmodSync(path, 0o755);
  return path;
}
