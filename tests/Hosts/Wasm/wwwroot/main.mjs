import { readFileSync } from 'node:fs';
import { dotnet } from './_framework/dotnet.js';

const [returns, bakery, rule] = process.argv.slice(2).map(path => readFileSync(path));
process.exitCode = await dotnet.withApplicationArguments(returns.toString(), bakery.toString(), rule.toString('base64')).run();
