// npm's oidc-provider on loopback. Its login page takes any name and groups, and loads nothing from another host.
// Arguments: the folder that holds the package, the port, the client's secret and the client's callback address.
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [modules, port, secret, callback] = process.argv.slice(2);
const entry = createRequire(join(modules, "..", "any.js")).resolve("oidc-provider");
const { default: Provider } = await import(pathToFileURL(entry));

const groupsOf = new Map();
const provider = new Provider(`http://127.0.0.1:${port}`, {
  clients: [{ client_id: "alarmreg", client_secret: secret, redirect_uris: [callback] }],
  claims: { profile: ["preferred_username", "groups"], email: ["email"] },
  features: { devInteractions: { enabled: false } },
  pkce: { required: () => true },
  renderError: (context, error) => { context.body = JSON.stringify(error); },
  findAccount: (context, name) => ({
    accountId: name,
    claims: () => ({ sub: name, preferred_username: name, email: `${name}@works.example`, groups: groupsOf.get(name) }),
  }),
});

const LOGIN_PAGE = `<!doctype html><link rel="icon" href="data:,"><form>
  <label>Name <input name="name"></label><label>Groups <input name="groups"></label><button>Continue</button></form>`;

async function logIn(request, response) {
  const typed = new URL(request.url, provider.issuer).searchParams;
  const accountId = typed.get("name");
  if (!accountId) return response.setHeader("Content-Type", "text/html").end(LOGIN_PAGE);
  groupsOf.set(accountId, typed.get("groups").split(" "));
  const grant = new provider.Grant({ accountId, clientId: "alarmreg" });
  grant.addOIDCScope("openid profile email");
  await provider.interactionFinished(request, response, { login: { accountId }, consent: { grantId: await grant.save() } });
}

const serveProtocol = provider.callback();
createServer((request, response) => (request.url.startsWith("/interaction/") ? logIn : serveProtocol)(request, response))
  .listen(port, "127.0.0.1", () => console.log("Ready"));
