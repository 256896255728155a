// service.mjs SERVICE.dll RULE: starts the example service on loopback with a copy of the bakery's rule. While eight clients ask for
// decisions, it adds rows and swaps the rule. The clients stop after 20,000 requests, and the whole run after two minutes.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const [program, original] = process.argv.slice(2);
const path = `${original}.served`;
const saturday = { weekday: 'Sat', temperature: 4 };
const mostRequests = 20_000, clients = 8, batches = 10;
let service, address;
process.on('exit', () => service?.kill());
setTimeout(() => assert.fail('The service took more than two minutes.'), 120_000).unref();

async function start() {
  service = spawn('dotnet', [program, '--rule', path, '--urls', 'http://127.0.0.1:0'], { stdio: ['ignore', 'pipe', 'inherit'] });
  address = await new Promise((resolve, reject) => {
    createInterface(service.stdout).on('line', line => line.includes('listening on') && resolve(line.match(/http:\/\/127\.0\.0\.1:\d+/)[0]));
    service.on('exit', code => reject(new Error(`The service ended with ${code}.`)));
  });
}

async function stop() {
  service.kill();
  await once(service, 'exit');
}

async function send(method, route, body, status = 200) {
  const isFile = Buffer.isBuffer(body);
  const headers = { 'content-type': isFile ? 'application/octet-stream' : 'application/json' };
  const response = await fetch(address + route, { method, headers, body: isFile ? body : JSON.stringify(body) });
  const text = await response.text();
  assert.equal(response.status, status, text);
  return JSON.parse(text);
}

// A rule is known by its number of rows. Whoever asks, and whenever, one rule must give one answer.
const answers = new Map();
let requests = 0, isSwapping = true;
async function decide() {
  requests++;
  const answer = await send('POST', '/decide', saturday);
  assert.equal(answer.status, 'Optimal');
  assert.deepEqual(answer, answers.get(answer.rows) ?? answer);
  answers.set(answer.rows, answer);
  return answer;
}

copyFileSync(original, path);
await start();
const first = await decide();
const load = Promise.all(Array.from({ length: clients }, async () => {
  while (isSwapping && requests < mostRequests) {
    await decide();
  }
}));

// Two writers at a time report Saturdays that sell twice as much. No row may be lost, and the order must follow them.
const busy = Array(3).fill({ covariates: saturday, outcomes: [2 * first.decision[0]] });
for (let batch = 1; batch <= batches; batch++) {
  await Promise.all([send('POST', '/rows', busy), send('POST', '/rows', busy)]);
  assert.equal((await decide()).rows, first.rows + 2 * busy.length * batch);
}

const grown = await decide(), saved = readFileSync(path);
assert.ok(grown.decision[0] > 1.2 * first.decision[0], `The order went from ${first.decision} to only ${grown.decision}.`);

assert.match((await send('PUT', '/rule', saved.subarray(0, saved.length >> 1), 400)).detail, /\w/);
assert.match((await send('POST', '/decide', { weekday: 'Sat' }, 400)).detail, /temperature/);
assert.match((await send('POST', '/rows', [{ covariates: { ...saturday, temperature: 'warm' }, outcomes: [1] }], 400)).detail, /temperature/);
assert.match((await send('POST', '/rows', [{ covariates: saturday, outcomes: [] }], 400)).detail, /outcome/);
assert.deepEqual(await decide(), grown);

for (let swap = 0; swap < batches; swap++) {
  for (const [file, answer] of [[readFileSync(original), first], [saved, grown]]) {
    await send('PUT', '/rule', file);
    assert.deepEqual(await decide(), answer);
  }
}

isSwapping = false;
await load;
await stop();
await start();
assert.deepEqual(await decide(), grown);
await stop();
console.log(`The service answered ${requests} requests from ${answers.size} rules, and kept the last across a restart.`);
