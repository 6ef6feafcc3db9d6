import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { UnitStream } from '../../../src/c/preprocess/index.js';
import type { Frame } from '../../../src/c/lex/provenance.js';
import { propertyRuns } from '../../support/tools.js';
import { PROGRAMS } from './random-macros.js';
import { spellingsOf, streamOf } from './support.js';

const whole = (stream: UnitStream) => stream.excerpt(0, spellingsOf(stream).length - 1);

function chainOf(frame: Frame): Frame[] {
  return frame.kind === 'file' ? [frame] : [...chainOf(frame.parent), frame];
}

/** The frames around each token, by their sites. */
function sites(text: string): string[] {
  const stream = streamOf(text);
  const { sources } = stream;
  const { syms, frames } = whole(stream);
  const show = (frame: Frame) =>
    frame.kind === 'file'
      ? []
      : [`${frame.kind} ${text.slice(sources.start(frame.siteFirst), sources.end(frame.siteLast))}`];
  return frames.map((frame, i) => [...chainOf(frame).flatMap(show), sources.spelling(syms[i]!)].join(' > '));
}

describe('frames', () => {
  it('follow an argument through two macros', () => {
    expect(sites('#define A(x) B(x + 1)\n#define B(y) y\nA(t)')).toEqual([
      'body A(t) > body B(x + 1) > argument y > argument x > t',
      'body A(t) > body B(x + 1) > argument y > +',
      'body A(t) > body B(x + 1) > argument y > 1',
    ]);
  });

  it('put a macro used in an argument under that argument, with one instance for all copies', () => {
    const text = '#define A(x) x x\n#define M 1\nA(M)';
    expect(sites(text)).toEqual(Array(2).fill('body A(M) > argument x > body M > 1'));
    const [one, other] = whole(streamOf(text)).frames;
    expect(one).not.toBe(other);
    expect(one).toMatchObject({ instance: other.instance, first: 0, last: 0 });
  });

  it('lift a name that comes from an argument or another macro', () => {
    expect(sites('#define LIST(X) X(1)\n#define F(a) a\nLIST(F)')).toEqual([
      'body LIST(F) > body X(1) > argument a > 1',
    ]);
    expect(sites('#define G F\n#define F(a) a\nG(1)')).toEqual(['body G(1) > argument a > 1']);
  });

  it('split __VA_ARGS__ over the arguments that it becomes', () => {
    expect(sites('#define V(...) P(__VA_ARGS__)\n#define P(a, b) b a\nV(1, 2)')).toEqual([
      'body V(1, 2) > body P(__VA_ARGS__) > argument b > argument __VA_ARGS__ > 2',
      'body V(1, 2) > body P(__VA_ARGS__) > argument a > argument __VA_ARGS__ > 1',
    ]);
  });

  it('place a made token at its operator, and give a pasted invocation no name', () => {
    const stream = streamOf('#define S(x) #x a ## x\n#define ab 1\nS(b)');
    const { sources, frames } = whole(stream);
    expect(stream.sources.spelling(stream.sources.sym(sources[0]))).toBe('#');
    expect(frames[1]).toMatchObject({ kind: 'body', name: undefined, macro: { name: 'ab' } });
  });

  it('number each inclusion of a file, and keep the identity of its tokens', () => {
    const stream = streamOf({ 'main.c': '#include "a.h"\n#include "a.h"\n', 'a.h': 'x' });
    const [one, other] = whole(stream).frames;
    expect(one.instance).not.toBe(other.instance);
    expect(stream.sources.start(other.includedAt)).toBe(15);
    expect(stream.identity(0)).toBe(stream.identity(1));
  });

  it('are well nested for random macros', () => {
    const nested = fc.property(PROGRAMS, (program) => {
      const stream = streamOf(program);
      const { frames, sources } = whole(stream);
      const isInText = (token: number, frame: Frame): boolean => {
        if (frame.kind === 'argument') return isInText(token, frame.expansion.parent);
        return frame.kind === 'file'
          ? !stream.sources.inDirective(token)
          : stream.sources.macroAt(token) === frame.macro;
      };
      const strays = frames.filter((innermost, position) => {
        const fits = (frame: Frame) =>
          frame.first <= position &&
          position <= frame.last &&
          (frame.kind === 'file' ||
            (isInText(frame.siteFirst, frame.parent) && isInText(frame.siteLast, frame.parent)));
        return !isInText(sources[position], innermost) || !chainOf(innermost).every(fits);
      });
      return strays.length === 0;
    });
    fc.assert(nested, propertyRuns(300));
  });
});

describe('source tokens', () => {
  it('keep physical offsets across splices and digraphs', () => {
    const text = 'a\\\r\nb\\\nc \\\n<: "s\\\nt"\\\n;';
    const stream = streamOf(text);
    expect(spellingsOf(stream)).toEqual(['abc', '[', '"st"', ';']);
    const written = [0, 1, 2, 3].map((i) =>
      text.slice(stream.sources.start(stream.origin(i)), stream.sources.end(stream.origin(i))),
    );
    expect(written).toEqual(['a\\\r\nb\\\nc', '<:', '"s\\\nt"', ';']);
  });

  it('take high bytes into names, and pass over Ctrl-Z', () => {
    expect(spellingsOf(streamOf('caf\xc3\xa9 = 1;\n\x1a'))).toEqual(['caf\xc3\xa9', '=', '1', ';']);
  });

  it('are found in every arm', () => {
    const stream = streamOf('#if 0\n#define M 1\n#else\n#define M 2\n#endif\nM');
    expect(stream.sources.definitionsOf('M')).toHaveLength(2);
    expect(stream.sources.occurrencesOf('M')).toHaveLength(3);
    expect([stream.sources.isSpelled('M'), stream.sources.isSpelled('N')]).toEqual([true, false]);
  });
});

describe('headers', () => {
  it('are read once under #pragma once, and found further on by #include_next', () => {
    const texts = {
      'main.c': '#include <a.h>\n#include <a.h>\n',
      'a.h': '#pragma once\nours\n#include_next <a.h>\n',
      '/system/a.h': 'theirs',
    };
    expect(spellingsOf(streamOf(texts, { includes: ['/project'] }))).toEqual(['ours', 'theirs']);
  });

  it('come after the definitions and forced includes of the flags', () => {
    const stream = streamOf(
      { 'main.c': 'B', 'b.h': '#define B A' },
      { definitions: '#define A 1\n', forcedIncludes: ['b.h'] },
    );
    expect(spellingsOf(stream)).toEqual(['1']);
  });
});
