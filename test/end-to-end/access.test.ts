import { DAY, HOUR, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, suite } from "../support/harness.ts";
import { startSite } from "../support/site.ts";

const test = suite("accounts, tokens and roles");

const PASSWORD = "a long enough password";

function signIn(site, username, password = PASSWORD, more = {}) {
  return site.request("POST", "/sessions", { token: null, body: { username, password, ...more } });
}

async function newUser(site, role, username = role) {
  await site.post("/accounts", { username, role, password: PASSWORD });
  return (await signIn(site, username)).json.token;
}

const roleOf = async (site, token) =>
  (await site.request("GET", "/sessions/current", { token })).json.role;

test("every route in the OpenAPI document admits only the roles that it should", async () => {
  await using site = await startSite();
  const roles = ["auditor", "operator", "administrator"];
  const tokens = [null];
  for (const role of roles) tokens.push((await site.post("/tokens", { name: role, role })).token);

  const expectedRole = (method, path) => {
    if (/^\/(openapi.json|asyncapi.json|event-schemas.*|sessions)$/.test(path)) return "anyone";
    if (path === "/audit/verify") return "auditor";
    if (method !== "get" && /^\/gateways(\/\{id\}|\/cloud-init)?$/.test(path)) {
      return "administrator";
    }
    if (method === "get" || /^\/(sessions|tokens)/.test(path)) return "auditor";
    return /^\/(accounts|settings|nodes|notice-channels|ssh-credentials|sealing-key)|reveal$/.test(
        path,
      ) ||
        /authorities|^\/firmware-(fetches|catalogue)/.test(path)
      ? "administrator"
      : "operator";
  };
  const { paths } = await site.get("/openapi.json");
  const operations = Object.entries(paths)
    .flatMap(([path, methods]) => Object.entries(methods).map((entry) => [path, ...entry]));
  assert.ok(operations.length > 40);
  for (const [path, method, operation] of operations) {
    assert.equal(operation["x-role"], expectedRole(method, path), `${method} ${path}`);
    const needed = roles.indexOf(operation["x-role"]) + 1;
    for (const [rank, token] of tokens.entries()) {
      // The unknown parameter stops an admitted call before it does anything.
      const route = `${path.replace(/{\w+}/g, "903cb3bb0001")}?unknown`;
      const { status } = await site.request(method.toUpperCase(), route, { token });
      assert.equal(
        status,
        rank >= needed ? 400 : token ? 403 : 401,
        `${method} ${path} as ${rank}`,
      );
    }
  }
});

test("a session lasts 12 hours or until sign-out, and changes carry its name", async () => {
  await using site = await startSite();
  const token = await newUser(site, "operator", "Night.Shift");
  await site.request("POST", "/zones", { token, body: { name: "Annex" } });
  assert.deepEqual((await site.events({ type: "ZoneCreated" })).at(-1).actor, {
    kind: "account",
    id: "night.shift",
  });

  const other = (await signIn(site, "night.shift")).json.token;
  assert.equal((await site.request("DELETE", "/sessions/current", { token: other })).status, 204);
  assert.deepEqual([await roleOf(site, other), await roleOf(site, `${token}x`)], [
    undefined,
    undefined,
  ]);
  site.clock.step(12 * HOUR - SECOND);
  assert.equal(await roleOf(site, token), "operator");
  site.clock.step(SECOND);
  assert.equal(await roleOf(site, token), undefined);
});

test("guessing is throttled, in parallel too, and does not show which names exist", async () => {
  await using site = await startSite();
  await newUser(site, "auditor");
  const outcomes = [];
  for (const username of ["auditor", "nobody"]) {
    const answers = await Promise.all(
      Array.from({ length: 8 }, () => signIn(site, username, "guess")),
    );
    outcomes.push(answers.map(({ status, json }) => `${status} ${json.detail}`).sort());
  }
  assert.deepEqual(outcomes[0], outcomes[1]);
  assert.deepEqual(outcomes[0].map((line) => parseInt(line)), [
    401,
    401,
    401,
    401,
    401,
    429,
    429,
    429,
  ]);

  const { status, headers } = await signIn(site, "auditor");
  assert.deepEqual([status, headers["retry-after"]], [429, "60"]);
  assert.equal((await site.untilRefused(/Wrong password/)).account, "auditor");
  site.clock.step(MINUTE);
  assert.equal((await signIn(site, "auditor")).status, 201);
});

test("the cookie is HttpOnly, and changes nothing without the console's header", async () => {
  await using site = await startSite();
  await newUser(site, "operator");
  const { headers, json } = await signIn(site, "operator", PASSWORD, { cookie: true });
  const [cookie] = headers["set-cookie"];
  assert.match(cookie, /HttpOnly; SameSite=Strict/);
  assert.equal(json.token, null);
  const create = async (extra) => {
    const options = {
      token: null,
      body: { name: "Annex" },
      headers: { Cookie: cookie.split(";")[0], ...extra },
    };
    return (await site.request("POST", "/zones", options)).status;
  };
  assert.deepEqual([await create({}), await create({ "X-Requested-With": "console" })], [403, 201]);
});

test("a token is capped by its owner, and ends by revocation, expiry or deletion", async () => {
  await using site = await startSite();
  const session = await newUser(site, "operator");
  const create = (body, token = session) =>
    site.request("POST", "/tokens", { token, body: { name: "t", ...body } });
  assert.equal((await create({ role: "administrator" })).status, 403);
  const [kept, revoked, expiring] = [
    await create(),
    await create(),
    await create({ expiresInDays: 1 }),
  ]
    .map(({ json }) => json);
  assert.equal((await create({}, kept.token)).status, 403);

  const stranger = await newUser(site, "auditor");
  const revoke = async (token) =>
    (await site.request("DELETE", `/tokens/${revoked.id}`, { token })).status;
  assert.deepEqual((await site.request("GET", "/tokens", { token: stranger })).json.items, []);
  assert.deepEqual([await revoke(stranger), await revoke(session)], [403, 204]);

  const roles = () =>
    Promise.all([kept, revoked, expiring].map(({ token }) => roleOf(site, token)));
  assert.deepEqual(await roles(), ["operator", undefined, "operator"]);
  site.clock.step(DAY);
  await site.patch("/accounts/operator", { role: "auditor" });
  assert.deepEqual(await roles(), ["auditor", undefined, undefined]);
  await site.delete("/accounts/operator");
  await site.post("/accounts", { username: "operator", role: "operator", password: PASSWORD });
  assert.equal(await roleOf(site, kept.token), undefined);
});

test("a new password needs the old one, and ends the other sessions", async () => {
  await using site = await startSite();
  const token = await newUser(site, "auditor");
  const other = (await signIn(site, "auditor")).json.token;
  const change = (currentPassword) =>
    site.request("PUT", "/sessions/current/password", {
      token,
      body: { currentPassword, password: "another long password" },
    });
  assert.equal((await change("wrong")).json.errors[0].field, "currentPassword");
  assert.equal((await change(PASSWORD)).status, 204);
  assert.deepEqual([await roleOf(site, token), await roleOf(site, other)], ["auditor", undefined]);
  assert.equal((await signIn(site, "auditor")).status, 401);
  assert.equal((await signIn(site, "auditor", "another long password")).status, 201);
});

test("the last administrator stays one", async () => {
  await using site = await startSite();
  await assert.rejects(site.delete("/accounts/admin"), /last administrator/);
  await assert.rejects(site.patch("/accounts/admin", { role: "operator" }), /last administrator/);
  await newUser(site, "administrator");
  await site.delete("/accounts/admin");
  assert.deepEqual((await site.get("/accounts")).items.map(Object.keys), [[
    "username",
    "role",
    "createdAt",
  ]]);
});

test.run();
