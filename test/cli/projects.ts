/** The small projects that the command's tests share. */
import { join } from 'node:path';
import { ROOT, scratch } from '../support/run.js';

export const thermostat = () => scratch().copy(join(ROOT, 'fixtures/thermostat'));

export const BOTH = ['--type', 'temperature_C', '--type', 'temperature_F'];

export const INCLUDE = { flags: ['-Iinclude'] };

export const METERS = `#include <stdio.h>
typedef int meters;
int main(void)
{
    meters a = 3, b = 4;
    meters sum = a + b;
    printf("%d\\n", sum);
    return 0;
}
`;

export const meters = (more = {}) => scratch({ 'main.c': METERS, ...more });

export const MIXED = `typedef int meters;
typedef int feet;
meters to_meters(feet f) { return f * 3 / 10; }
meters total(meters k, feet r)
{
    return k + r;
}
`;

/** `off_t` lives outside the project, so it is refused. */
export const WITH_FOREIGN_TYPE = {
  'size.c': '#include <sys/types.h>\noff_t twice(off_t size) { return size + size; }\n',
};
