import { readFileSync } from 'node:fs';
import { dotnet } from './_framework/dotnet.js';

process.exitCode = await dotnet.withApplicationArguments(readFileSync(process.argv[2], 'utf8')).run();
