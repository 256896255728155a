// compare.mjs EXPECTED ACTUAL TOLERANCE [JOB...]: checks that a host has every result of the named jobs, or of all, and that each
// is within the tolerance, as a share of 1 + |value|. A file holds lines of a name and a number, or the tool's JSON for the backtest.
import { readFileSync } from 'node:fs';

const read = file => new Map(readFileSync(file, 'utf8').trim().split('\n').flatMap((line, row) => line.startsWith('{')
  ? Object.entries(JSON.parse(line)).map(([key, value]) => [`backtest.${row}.${key}`, value])
  : [[line.split(' ')[0], Number(line.split(' ')[1])]]));

const [first, second, tolerance, ...jobs] = process.argv.slice(2);
const actual = read(second);
const gaps = [...read(first)]
  .filter(([name]) => jobs.length === 0 || jobs.includes(name.split('.')[0]))
  .map(([name, value]) => [name, Math.abs(actual.get(name) - value) / (1 + Math.abs(value))]);
const faults = gaps.filter(([, gap]) => !(gap <= Number(tolerance)));
const agrees = faults.length === 0 && gaps.length > 0 && jobs.every(job => gaps.some(([name]) => name.startsWith(`${job}.`)));

const largest = Math.max(...gaps.map(([, gap]) => gap)).toExponential(1);
console.log(`${second} ${agrees ? 'agrees with' : 'DIFFERS from'} ${first} on ${gaps.length} results: the largest gap is ${largest}`);
faults.forEach(([name, gap]) => console.log(`  ${name} is ${actual.get(name)}, off by ${gap.toExponential(1)}`));
process.exitCode = agrees ? 0 : 1;
