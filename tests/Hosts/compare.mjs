// Checks that each host's metrics are the first host's, for all five policies.
import { readFileSync } from 'node:fs';

const tolerance = 1e-7;
const keys = ['periods', 'sharpe', 'cvar', 'tailMean', 'ceq', 'turnover'];
const read = file => readFileSync(file, 'utf8').trim().split('\n').map(line => JSON.parse(line));
const [first, ...others] = process.argv.slice(2);
const expected = read(first);

for (const file of others) {
  const actual = read(file);
  const gap = Math.max(...expected.flatMap((policy, row) => keys.map(key => Math.abs(policy[key] - actual[row]?.[key]))));
  const agrees = expected.length === 5 && actual.length === 5 && gap <= tolerance;
  console.log(`${file} ${agrees ? 'agrees with' : 'DIFFERS from'} ${first}: the largest gap is ${gap.toExponential(1)}`);
  if (!agrees) {
    process.exitCode = 1;
  }
}
