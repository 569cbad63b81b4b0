// `ronri dap`, driven by the client with which editors' adapters are tested. RONRI names the executable.

import support from "@vscode/debugadapter-testsupport";
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const program = fileURLToPath(new URL("../debugger/sums.pl", import.meta.url));
const thread = { threadId: 1 };
// It only keeps a broken adapter from hanging the test.
const PATIENCE = 120_000;

function session(name, steps) {
  test(name, { timeout: PATIENCE }, async () => {
    const client = new support.DebugClient(process.env.RONRI, "dap", "ronri");
    client.defaultTimeout = PATIENCE;
    client.printed = { stdout: "", stderr: "" };
    client.on("output", ({ body }) => (client.printed[body.category] += body.output));
    await client.start();
    try {
      await steps(client);
    } finally {
      await client.stop();
    }
  });
}

// Sends what an editor sends at the start, and waits for an event.
async function launch(client, options, breakpoints, event = "stopped") {
  await Promise.all([client.waitForEvent("initialized"), client.initializeRequest()]);
  await client.launchRequest({ program, ...options });
  const set = await client.setBreakpointsRequest({ source: { path: options.program ?? program }, breakpoints });
  const [{ body }] = await Promise.all([client.waitForEvent(event), client.configurationDoneRequest()]);
  return { ...body, breakpoints: set.body.breakpoints };
}

async function move(client, request, options = {}, event = "stopped") {
  const [{ body }] = await Promise.all([client.waitForEvent(event), client.send(request, { ...thread, ...options })]);
  return body;
}

async function stack(client) {
  const { body } = await client.stackTraceRequest(thread);
  return body.stackFrames.map((frame) => `${frame.line} ${frame.name}`);
}

async function variables(client, variablesReference) {
  return (await client.variablesRequest({ variablesReference })).body.variables;
}

async function scope(client, frameId, index = 0) {
  return variables(client, (await client.scopesRequest({ frameId })).body.scopes[index].variablesReference);
}

const values = (list) => Object.fromEntries(list.map(({ name, value }) => [name, value]));

function temporary(text) {
  const folder = mkdtempSync(join(tmpdir(), "ronri-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "山 program.pl"), text);
  return join(folder, "山 program.pl");
}

session("the client's own scenario hits a breakpoint", (client) =>
  client.hitBreakpoint({ program, goal: "main" }, { path: program, line: 4 }),
);

session("a program runs to its end", async (client) => {
  assert.equal((await launch(client, {}, [], "exited")).exitCode, 0);
  assert.deepEqual(client.printed, { stdout: "total 12\n", stderr: "" });
});

session("breakpoints move to code, and have conditions", async (client) => {
  const wanted = [{ line: 11, condition: "Head =:= 2" }, { line: 16 }, { line: 900 }, { line: 3, condition: "a b" }];
  const { reason, breakpoints } = await launch(client, {}, wanted);
  assert.equal(reason, "breakpoint");
  assert.deepEqual(breakpoints.map((it) => it.verified && it.line), [11, 17, false, false]);
  assert.deepEqual(await stack(client), ["11 sum([2,3],Sum)", "10 sum([1,2,3],Sum)", "3 main", "0 ?- main"]);
  await client.setBreakpointsRequest({ source: { path: program }, breakpoints: [{ line: 5 }] });
  await move(client, "continue");
  assert.equal((await stack(client))[0], "5 main");
  await move(client, "continue", {}, "terminated");
});

session("steps go over, into and out of goals", async (client) => {
  assert.equal((await launch(client, { stopOnEntry: true }, [])).reason, "entry");
  for (const [request, line, port] of [
    ["next", 2, "Call: numlist(1,3,Numbers)"],
    ["next", 3, "Call: sum([1,2,3],Total)"],
    ["stepIn", 8, "argument 1 does not match"],
    ["stepIn", 9, "UExit: sum([1,2,3],Total)"],
    ["stepIn", 10, "Call: sum([2,3],Rest)"],
    ["next", 11, "Call: Sum is 5+1"],
    ["stepOut", 4, "Call: Double is 6*2"],
  ]) {
    const { description } = await move(client, request);
    assert.ok(description.includes(port), description);
    assert.equal(parseInt((await stack(client))[0]), line);
  }
  assert.equal((await move(client, "stepIn", { granularity: "instruction" })).description, "Exit: 12 is 6*2");
  assert.equal((await move(client, "restartFrame", { frameId: 1 })).description, "Call: main");
});

session("variables unfold, and expressions see them", async (client) => {
  await launch(client, {}, [{ line: 11, condition: "Head == 1" }]);
  const own = await scope(client, 1);
  assert.deepEqual(values(own), { Head: "1", Tail: "[2,3]", Sum: "Sum", Rest: "5" });
  assert.deepEqual(values(await variables(client, own[1].variablesReference)), { 1: "2", 2: "3" });
  assert.equal(values(await scope(client, 2)).Numbers, "[1,2,3]");
  assert.equal(values(await scope(client, 1, 1)).port, "call");
  const value = async (expression, frameId = 1, context = "repl") =>
    (await client.evaluateRequest({ expression, frameId, context })).body.result;
  assert.equal(await value("Tail", 1, "hover"), "[2,3]");
  assert.equal(await value("Rest * 2 + Head"), "11");
  assert.equal(await value("sum(Numbers, S), Sum = S", 2), "S = 6, Sum = 6");
  assert.equal(await value("Head > 1"), "false");
  assert.equal(await value("Sum = 0."), "Sum = 0");
  await assert.rejects(value("halt", 1, "hover"));
  await assert.rejects(value("Missing"), /Missing/);
  await assert.rejects(value("a b"), /syntax error/);
  await assert.rejects(value("Head", 99), /stack_frame/);
  assert.equal((await client.evaluateRequest({ expression: "Head = 7" })).body.result, "Head = 7");
  await move(client, "continue", {}, "terminated");
  assert.equal(client.printed.stdout, "total 12\n");
});

session("a stack comes whole, and its columns count UTF-16 units", async (client) => {
  const line = "down(N) :- atom('😀山'), M is N - 1, down(M), atom(a).";
  const text = `main :- down(1100).\ndown(0) :-\n  atom(a), !.\n${line}\n`;
  await launch(client, { program: temporary(text) }, [{ line: 3 }]);
  const { stackFrames, totalFrames } = (await client.stackTraceRequest(thread)).body;
  assert.deepEqual([stackFrames.length, totalFrames], [1103, 1103]);
  assert.equal(line.slice(stackFrames[1].column - 1, stackFrames[1].endColumn - 1), "down(M)");
});

session("only an uncaught exception stops", async (client) => {
  assert.equal((await launch(client, { goal: "guarded, broken(5)" }, [])).reason, "exception");
  assert.equal((await stack(client))[0], "15 broken(5)");
  assert.match((await client.exceptionInfoRequest(thread)).body.description, /type error/);
  assert.equal((await move(client, "continue", {}, "exited")).exitCode, 2);
  assert.match(client.printed.stderr, /type error/);
});

session("a running program pauses, and stops at a predicate", async (client) => {
  await launch(client, { goal: "write(started), nl, endless" }, [], "output");
  assert.equal((await move(client, "pause")).reason, "pause");
  const breakpoints = [{ name: "endless/0", condition: "fail" }, { name: "sum/2" }];
  const { body } = await client.setFunctionBreakpointsRequest({ breakpoints });
  assert.deepEqual(body.breakpoints.map((it) => it.verified), [false, true]);
  assert.match((await move(client, "continue")).description, /^Call: sum/);
});

session("a directive may run the program, whose input and output stay out of the protocol", async (client) => {
  const text = `#!/usr/bin/env ronri
:- initialization(main).
main :-
    read(End), current_prolog_flag(argv, Words),
    print(End-Words), nl, shell('echo Content-Length: 5'),
    halt(3).\n`;
  await launch(client, { program: temporary(text), args: ["山"] }, [{ line: 6 }]);
  assert.equal(client.printed.stdout, "end_of_file-[山]\nContent-Length: 5\n");
  assert.equal((await move(client, "continue", {}, "exited")).exitCode, 3);
});

session("a script's main goal runs once", async (client) => {
  const text = "#!/usr/bin/env ronri\r\n:- initialization(main).\r\nmain :- write(once).";
  await launch(client, { program: temporary(text) }, [], "terminated");
  assert.equal(client.printed.stdout, "once");
});

session("bad requests are refused, and the session goes on", async (client) => {
  await assert.rejects(client.initializeRequest({ adapterID: "ronri", pathFormat: "uri" }), /path_format/);
  await client.initializeRequest();
  await assert.rejects(client.send("illegal_request"), /not supported/);
  await assert.rejects(client.launchRequest({}), /program/);
  await assert.rejects(client.launchRequest({ program: "/missing.pl" }), /cannot find/);
  await assert.rejects(client.nextRequest(thread));
  await assert.rejects(client.variablesRequest({ variablesReference: 7 }));
  await client.launchRequest({ program, noDebug: true });
  await client.setBreakpointsRequest({ source: { path: program }, breakpoints: [{ line: 3 }] });
  await Promise.all([client.waitForEvent("terminated"), client.configurationDoneRequest()]);
});

test("the adapter ends with its input, even while the program is blocked", { timeout: PATIENCE }, async () => {
  const adapter = spawn(process.env.RONRI, ["dap"], { stdio: ["pipe", "ignore", "inherit"] });
  const requests = [
    { seq: 1, command: "launch", arguments: { program, goal: "sleep(1000)" } },
    { seq: 2, command: "configurationDone" },
  ];
  const bodies = ["not JSON", ...requests.map((request) => JSON.stringify(request))];
  adapter.stdin.end(bodies.map((body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`).join(""));
  assert.deepEqual(await once(adapter, "exit"), [0, null]);
});
