/**
 * Tells whether another build may give a macro another value. It cannot if the macro has one definition, which every
 * build that uses it must come to, and nothing tests or undefines its name. Each of these leaves room for a `-DLIMIT=9`:
 *
 *     #ifndef LIMIT            #ifndef TUNED            #ifndef TUNED
 *     #define LIMIT 5          #define LIMIT 5          #include "defaults.h"
 */
import { basename } from 'node:path';
import { cached, groupBy } from '../../base/collections.js';
import type { Directive, LexedFile } from '../../c/lex/directives.js';
import type { Macro, SourceToken } from '../../c/lex/provenance.js';
import { DEFINED, OPEN } from '../../c/lex/symbols.js';
import { textsOf } from '../../c/outline/tree.js';
import { literalHeaderName } from '../../c/preprocess/includes.js';
import { isSource } from '../../project/files/languages.js';
import type { Run } from '../passes/run.js';
import { IncludeGraph, type Reach } from '../relevance/reach.js';

const BUILD_FLAGS = new Set(['<command line>', '<configuration>']);
/** The conditions that hold whenever a file is compiled as C. */
const IS_C = /^(ifndef|if ! defined) (\( )?(__ASSEMBL(ER|Y)__|__cplusplus)( \))?$/;

/** A macro or an enumerator, and where it is defined. */
export type Defined = Pick<Macro, 'name' | 'sym' | 'nameToken' | 'file'>;

export const holds = ({ end, next }: Directive, token: SourceToken): boolean => end <= token && token < next!.hash;

export class Settings {
  private readonly varying = new Map<Macro, boolean>();
  private readonly reaches = new Map<LexedFile, Reach>();
  private readonly holding = new Map<Directive, boolean>();
  private readonly graph: IncludeGraph;
  private usersHeaders: readonly Directive[] | undefined;
  private inclusions: Map<string, Directive[]> | undefined;

  constructor(private readonly run: Pick<Run, 'sources' | 'text'>) {
    this.graph = new IncludeGraph(run.text.project, run.sources);
  }

  /** A library's macros count as fixed, since a build cannot choose them. */
  mayVary(macro: Macro): boolean {
    return macro.file.owned
      ? cached(this.varying, macro, () => !this.isFixed(macro))
      : BUILD_FLAGS.has(macro.file.path);
  }

  /** Whether the token is the name in an `#ifdef`, a `defined` or an `#undef`. */
  isTest(token: SourceToken): boolean {
    const { sources } = this.run;
    if (!sources.inDirective(token)) return false;
    const operator = sources.sym(token - (sources.sym(token - 1) === OPEN ? 2 : 1));
    return operator === DEFINED || /^((el)?ifn?def|undef)$/.test(sources.directiveBefore(token)!.kind);
  }

  /** The files that this one can include, itself among them. */
  reachOf(lexed: LexedFile): Reach {
    return cached(this.reaches, lexed, () => this.graph.from(lexed, this.run.text.project.optionsFor(lexed.file.path)));
  }

  /** Whether the file is a source that cannot see the macro, so that the name means something else in it. */
  isApart(lexed: LexedFile, macro: Defined): boolean {
    if (lexed.file === macro.file || !this.isUnit(lexed)) return false;
    const home = this.run.sources.lexedAt(macro.nameToken);
    if (this.isUnit(home)) return true;
    const { files, open } = this.reachOf(lexed);
    return !open && !files.has(home);
  }

  /** Whether the file is a source that no other file includes. */
  isUnit(lexed: LexedFile): boolean {
    return isSource(lexed.file.path) && this.inclusionsOf(lexed).length === 0;
  }

  /** Whether the arm, and each around it, is an include guard, holds in all C, or is one that `suits` accepts. */
  isTaken(innermost: Directive | undefined, suits: (arm: Directive) => boolean): boolean {
    for (let arm = innermost; arm; arm = arm.parent) if (!this.alwaysHolds(arm) && !suits(arm)) return false;
    return true;
  }

  private isFixed(macro: Macro): boolean {
    const { sources } = this.run;
    const { name, nameToken } = macro;
    if (this.isFilledIn(macro) || this.precedesUsersHeader(macro)) return false;
    const isOwn = (token: SourceToken): boolean => !this.isApart(sources.lexedAt(token), macro);
    if (sources.definitionsOf(name).some((other) => other !== macro && isOwn(other.nameToken))) return false;
    const mentions = sources.occurrencesOf(name);
    if (mentions.some((token) => this.isTest(token) && isOwn(token))) return false;
    const home = sources.lexedAt(nameToken);
    const holdsAll = (arm: Directive): boolean => mentions.every((token) => holds(arm, token) || !isOwn(token));
    if (!this.isTaken(sources.armAt(nameToken), holdsAll)) return false;
    if (mentions.every((token) => sources.lexedAt(token) === home || !isOwn(token))) return true;
    // What a source defines for a header to use is an option of that header, which another includer sets otherwise.
    if (isSource(home.file.path)) return false;
    return this.isIncluded(home, (arm) => mentions.some((token) => holds(arm, token)), new Set([home]));
  }

  /** Whether the build makes the header from a template, which does not spell this definition as it stands. */
  private isFilledIn({ file, nameToken, bodyEnd }: Macro): boolean {
    const { sources, text } = this.run;
    const template = text.project.templates.find(({ header }) => header === file.path);
    const written = file.text.slice(sources.start(nameToken - 1), sources.end(bodyEnd - 1));
    const lines = template && text.project.read(template.path)?.text.split(written).slice(1);
    return template !== undefined && !lines?.some((rest) => /^[ \t]*($|[\r\n]|\/[*/])/.test(rest));
  }

  /** Whether an `#include USER_CONFIG` follows, whose header the build names. That header may redefine anything. */
  private precedesUsersHeader({ nameToken }: Macro): boolean {
    const { sources } = this.run;
    const home = sources.lexedAt(nameToken);
    this.usersHeaders ??= this.inclusionsNamed('').filter(({ operand }) =>
      sources.definitionsOf(sources.text(operand)).every(({ file }) => !file.owned),
    );
    return this.usersHeaders.some(({ hash }) => {
      const lexed = sources.lexedAt(hash);
      return lexed === home ? hash > nameToken : this.reachOf(lexed).files.has(home);
    });
  }

  /** Whether some source includes the header by name, with no condition on the way but those that `suits` accepts. */
  private isIncluded(header: LexedFile, suits: (arm: Directive) => boolean, seen: Set<LexedFile>): boolean {
    return this.inclusionsOf(header).some(({ hash }) => {
      const lexed = this.run.sources.lexedAt(hash);
      if (seen.has(lexed) || !this.isTaken(this.run.sources.armAt(hash), suits)) return false;
      return isSource(lexed.file.path) || this.isIncluded(lexed, suits, seen.add(lexed));
    });
  }

  private alwaysHolds(arm: Directive): boolean {
    const isC = (): boolean => IS_C.test(textsOf(this.run.sources, arm.hash + 1, arm.end).join(' '));
    return cached(this.holding, arm, () => this.isGuard(arm) || isC());
  }

  /** Whether it is an `#ifndef X` with a `#define X` of its own, and only `#pragma` and `#include` stand outside it. */
  private isGuard(arm: Directive): boolean {
    const { sources } = this.run;
    const { directives, first, end, file } = sources.lexedAt(arm.hash);
    const [, , tested] =
      /^(ifndef|if ! defined) (?:\( )?(\w+)(?: \))?$/.exec(textsOf(sources, arm.hash + 1, arm.end).join(' ')) ?? [];
    if (tested === undefined || arm.parent || arm.next!.kind !== 'endif' || isSource(file.path)) return false;
    if (!sources.definitionsOf(tested).some(({ nameToken }) => sources.armAt(nameToken) === arm)) return false;
    const outside = [...directives.slice(0, arm.index), ...directives.slice(arm.next!.index + 1)];
    const length = outside.reduce((sum, each) => sum + each.end - each.hash, arm.next!.end - arm.hash);
    return length === end - first && outside.every(({ kind }) => kind !== 'define');
  }

  /** The `#include` lines that spell the file's name, in any arm. */
  private inclusionsOf({ file }: LexedFile): readonly Directive[] {
    return this.inclusionsNamed(basename(file.path));
  }

  /** An empty name gives the lines that name their header through a macro. */
  private inclusionsNamed(name: string): readonly Directive[] {
    const { sources, text } = this.run;
    this.inclusions ??= groupBy(
      text.owned.flatMap(({ directives }) =>
        directives.filter(({ includes, operand, end }) => includes && operand < end),
      ),
      ({ operand }) => basename(literalHeaderName(sources, operand)?.name ?? ''),
    );
    return this.inclusions.get(name) ?? [];
  }
}
