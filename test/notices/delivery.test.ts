import { Buffer } from "node:buffer";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import pLimit from "p-limit";
import { serialNumber } from "../support/cluster.ts";
import { FakeClock, HOUR, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { hangUp, noticesIn, reconnect, untilOpen } from "../support/notices.ts";
import { output } from "../support/processes.ts";
import { assertHas } from "../support/samples.ts";
import { loopbackCertificate } from "../support/server-certificate.ts";
import { startSite } from "../support/site.ts";
import { SMTP_LOGIN, startSmtp } from "../support/smtp-server.ts";

const test = suite("delivering notices");

const MAIL = {
  kind: "smtp",
  name: "Desk",
  host: "127.0.0.1",
  from: "wifi@example.com",
  to: ["desk@example.com", "night@example.com"],
};

async function startReceiver() {
  const receiver = { status: 204, posts: [] };
  const server = createServer(async (request, response) => {
    const [{ url, headers }, body] = [request, await text(request)];
    receiver.posts.push({ url, headers, body, ...JSON.parse(body).data });
    response.writeHead(receiver.status, { Location: "/elsewhere" }).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${server.address().port}/hush-path`;
  return Object.assign(receiver, {
    channel: { kind: "webhook", name: "Pager", url },
    [Symbol.dispose]: () => server.close(),
  });
}

/** Waits for what a channel shows, while time passes. */
const untilChannel = (site, { id }, probe, step = 10 * SECOND) =>
  until(async () => probe(await site.get(`/notice-channels/${id}`)) || site.clock.advance(step));

async function loseOne(site) {
  const ap = await site.adopt();
  await hangUp(site, ap);
  await untilOpen(site, [{ kind: "ap-offline" }], MINUTE);
  return ap;
}

test.needing("aiosmtpd")("500 APs lost at once make one mail and one post", async () => {
  using folder = scratch();
  using receiver = await startReceiver();
  await using smtp = await startSmtp(folder);
  await using site = await startSite();
  const channels = [
    await site.post("/notice-channels", { ...MAIL, port: smtp.port, security: "none" }),
    await site.post("/notice-channels", receiver.channel),
  ];
  await site.patch("/settings", { autoApprove: true });
  await pLimit(8).map(Array(500).keys(), async (index) => {
    const serial = serialNumber(index);
    (await site.dial(await site.enrol(serial), { serial })).greet();
    await site.request("POST", `/access-points/${serial}/approve`);
  });
  const untilOnline = (count) =>
    until(async () => (await site.get("/kpis/latest")).accessPoints.online === count);
  await untilOnline(500);
  site.hangUpAll();
  await untilOnline(0);
  site.clock.advance(5 * MINUTE);
  await until(async () => (await noticesIn(site)).length === 500);
  for (const channel of channels) await untilChannel(site, channel, (now) => now.deliveredAt);

  assertHas(receiver.posts, [{ summary: "500 ap-offline opened", notices: { length: 500 } }]);
  const [mail, ...more] = smtp.mails();
  assert.deepEqual(more, []);
  assert.match(mail, /^Subject: \[Airledger localhost\] 500 ap-offline opened$/m);
  assert.match(mail, /^X-RcptTo: desk@example.com, night@example.com$/m);
  assert.match(mail, /CRITICAL ap-offline: AP 02cc\w+, .*\n {2}Offline since[^]*And 300 more/);
});

test.needing("aiosmtpd", "openssl")(
  "mail goes over TLS to a server that it trusts, or not at all",
  async () => {
    using folder = scratch();
    const { caFile, certFile, keyFile } = await loopbackCertificate(folder);
    await using plain = await startSmtp(folder);
    await using upgrading = await startSmtp(folder, "--tlscert", certFile, "--tlskey", keyFile);
    await using implicit = await startSmtp(folder, "--smtpscert", certFile, "--smtpskey", keyFile);
    await using site = await startSite();
    const { id } = await site.post("/notice-channels", { ...MAIL, ...SMTP_LOGIN });
    const attempt = async (changes) => {
      await site.patch(`/notice-channels/${id}`, changes);
      await site.post(`/notice-channels/${id}/test`);
    };
    await assert.rejects(attempt({ port: plain.port }), /STARTTLS/);
    await assert.rejects(attempt({ port: upgrading.port }), /certificate/i);
    await attempt({ ca: readFileSync(caFile, "utf8") });
    await assert.rejects(attempt({ password: "hush-wrong" }), /535/);
    await attempt({ port: implicit.port, security: "tls", username: null });
    assert.deepEqual([plain, upgrading, implicit].map(({ mails }) => mails().length), [0, 1, 1]);
    const shown = [await site.events(), await site.get("/notice-channels"), site.logs];
    assert.doesNotMatch(JSON.stringify(shown), /hush/);
  },
);

test.needing("openssl")(
  "a webhook is signed, retried across a restart, and kept in order",
  async () => {
    using data = scratch();
    using receiver = await startReceiver();
    const settings = { dataDir: data.path, clock: new FakeClock() };
    receiver.status = 302;
    let channel;
    {
      await using site = await startSite(settings);
      channel = await site.post("/notice-channels", receiver.channel);
      const ap = await loseOne(site);
      await untilChannel(site, channel, ({ failure }) => failure?.attempts >= 3);
      await reconnect(site, ap);
      await untilOpen(site, []);
      await site.delete(`/access-points/${ap.serial}`);
      assertHas(await site.get(`/notice-channels/${channel.id}`), { failure: { error: /302/ } });
      assert.doesNotMatch(JSON.stringify([await site.events(), site.logs]), /hush|whsec/);
    }
    receiver.status = 200;
    await using site = await startSite(settings);
    await untilChannel(site, channel, () => /cleared/.test(receiver.posts.at(-1).summary));

    const tries = receiver.posts.slice(0, -1);
    const of = (pick) => [...new Set(tries.map(pick))];
    assert.deepEqual([of(({ url }) => url), of(({ summary }) => summary)], [
      ["/hush-path"],
      ["1 ap-offline opened"],
    ]);
    assert.equal(of(({ headers }) => headers["webhook-id"]).length, 1);
    const times = of(({ headers }) => Number(headers["webhook-timestamp"]));
    assert.ok(times[1] - times[0] >= 30 && times[2] - times[1] >= 60, `${times}`);

    const { headers, body } = receiver.posts.at(-1);
    const key = Buffer.from(channel.signingSecret.slice(6), "base64").toString("hex");
    const digest = await output(
      `openssl dgst -sha256 -r -mac HMAC -macopt hexkey:${key}`.split(" "),
      {
        input: `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`,
      },
    );
    const signature = Buffer.from(digest.slice(0, 64), "hex").toString("base64");
    assert.equal(headers["webhook-signature"], `v1,${signature}`);
  },
);

test.needing("aiosmtpd")(
  "an address that is refused is named, and the others get one mail",
  async () => {
    using folder = scratch();
    await using smtp = await startSmtp(folder);
    await using site = await startSite();
    const to = ["nobody@example.com", "desk@example.com"];
    const channel = await site.post("/notice-channels", {
      ...MAIL,
      port: smtp.port,
      security: "none",
      to,
    });
    await loseOne(site);
    assert.match(await untilChannel(site, channel, ({ warning }) => warning), /refused nobody@/);
    assert.equal(smtp.mails().length, 1);
    await assert.rejects(site.post(`/notice-channels/${channel.id}/test`), /refused nobody@/);
  },
);

test("a digest is given up after a day, and a channel hears only what is severe enough", async () => {
  using receiver = await startReceiver();
  await using site = await startSite();
  receiver.status = 500;
  const channel = await site.post("/notice-channels", {
    ...receiver.channel,
    minSeverity: "critical",
  });
  const ap = await loseOne(site);
  const { since } = await untilChannel(site, channel, ({ failure }) => failure);
  await untilChannel(site, channel, ({ failure }) => !failure, HOUR);
  const [{ time }] = await site.events({ type: "DigestAbandoned" });
  assert.ok(Date.parse(time) - Date.parse(since) >= 24 * HOUR);

  receiver.status = 200;
  await reconnect(site, ap, "crashlog");
  await until(async () => (await noticesIn(site)).map(({ kind }) => kind).join() === "crash");
  await untilChannel(site, channel, ({ deliveredAt }) => deliveredAt);
  assert.equal(receiver.posts.at(-1).summary, "1 ap-offline cleared");
});

test("a channel that could leak, or could not work, is refused", async () => {
  await using site = await startSite();
  const hook = (url) => ({ kind: "webhook", name: "a", url });
  const refusals = [
    [hook("file:///etc/passwd"), /url: must be an http or https URL/],
    [hook("http://[fe80::1]/"), /url: must not be a link-local/],
    [{ ...MAIL, to: ["a@example.com\r\nBcc: b@example.com"] }, /to.0: must be one e-mail address/],
    [{ ...MAIL, host: "localhost:25" }, /with no port/],
    [{ ...MAIL, username: "a" }, /both a username and a password/],
    [{ ...MAIL, ...SMTP_LOGIN, host: "mail.invalid", security: "none" }, /in clear/],
  ];
  for (const [body, message] of refusals) {
    await assert.rejects(site.post("/notice-channels", body), message);
  }
  const { id } = await site.post("/notice-channels", { ...MAIL, ...SMTP_LOGIN });
  await assert.rejects(site.patch(`/notice-channels/${id}`, { host: "localhost" }), /given again/);
});

test.run();
