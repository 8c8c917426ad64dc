// An OPC UA server with a few alarms. Run as: node plant_server.cjs PORT CERTIFICATE_FOLDER CLOCK_SHIFT_MS
// It takes one JSON command a line, and answers each with a line that holds its own log of what the alarms did.
const [port, folder, shift] = process.argv.slice(2);
let shiftMs = Number(shift);
globalThis.Date = new Proxy(Date, {
  construct: (real, args) => (args.length ? new real(...args) : new real(real.now() + shiftMs)),
  get: (real, name) => (name === "now" ? () => real.now() + shiftMs : real[name]),
});

const readline = require("node:readline");
const { OPCUAServer } = require("node-opcua-server");
const { OPCUACertificateManager } = require("node-opcua-certificate-manager");

const log = [];
const inputs = {};
const alarms = {};

function addAlarm(space, area, tag, kind, options) {
  const namespace = space.getOwnNamespace();
  const source = namespace.addObject({ browseName: tag, componentOf: area, eventSourceOf: area });
  const input = namespace.addVariable({ browseName: "PV", componentOf: source, dataType: "Double" });
  input.setValueFromSource({ dataType: "Double", value: 50 });
  const common = { browseName: "Level", componentOf: source, conditionSource: source, inputNode: input };
  const optionals = ["ShelvingState", "SuppressedState", "OnDelay"];
  const alarm = namespace[`instantiate${kind}`](`${kind}Type`, { ...common, optionals, ...options });
  alarm.suppressedState.setValue(false);
  alarm.shelvingState.setState("Unshelved");
  alarm.onDelay.setValueFromSource({ dataType: "Double", value: 5000 });
  // One entry for each change of the alarm itself. A branch only keeps an old occurrence for acknowledgement.
  let wasActive = false;
  const raise = alarm.raiseConditionEvent;
  alarm.raiseConditionEvent = function (branch, ...rest) {
    raise.call(this, branch, ...rest);
    if (branch.isCurrentBranch() && branch.getActiveState() !== wasActive) {
      wasActive = !wasActive;
      log.push({ time: alarm.time.readValue().value.value.toISOString(), tag, event: wasActive ? "alarm" : "return" });
    }
  };
  inputs[tag] = input;
  alarms[tag] = alarm;
}

const set = (tag, value) => inputs[tag].setValueFromSource({ dataType: "Double", value });
const commands = {
  set,
  burst: (tag, count) => Array.from({ length: count }, (_, number) => set(tag, number % 2 ? 50 : 92)),
  acknowledge: (tag) => alarms[tag].acknowledgeAndAutoConfirmBranch(alarms[tag].currentBranch(), "Seen"),
  shelve: (tag, state) => alarms[tag].shelvingState.setState(state),
  enable: (tag, enabled) => alarms[tag].setEnabledState(enabled),
  suppress: (tag, suppressed) => alarms[tag].suppressedState.setValue(suppressed),
  limit: (tag, value) => alarms[tag].setHighLimit(value),
  skip: (minutes) => (shiftMs += minutes * 60000),
  log: () => null,
};

async function main() {
  const certificates = (name) =>
    new OPCUACertificateManager({ rootFolder: `${folder}/${name}`, automaticallyAcceptUnknownCertificate: true });
  const server = new OPCUAServer({
    port: Number(port),
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    serverCertificateManager: certificates("server"),
    userCertificateManager: certificates("users"),
    userManager: { isValidUser: (name, password) => name === "reader" && password === "s3cret/word" },
  });
  await server.initialize();
  const space = server.engine.addressSpace;
  space.installAlarmsAndConditionsService();
  const objects = space.rootFolder.objects;
  const place = { organizedBy: objects, notifierOf: objects.server, eventNotifier: 1 };
  const addArea = (name) => space.getOwnNamespace().addObject({ browseName: name, nodeId: `s=${name}`, ...place });
  const area = addArea("Tanks");
  addAlarm(space, addArea("Boilers"), "PI_9", "ExclusiveLimitAlarm", { highLimit: 60 });
  addAlarm(space, area, "LI_1", "ExclusiveLimitAlarm", { highLimit: 80, highHighLimit: 95, lowLimit: 10 });
  addAlarm(space, area, "LI_2", "NonExclusiveLimitAlarm", { highLimit: 90 });
  await server.start();
  const answer = () => console.log(`ANSWER ${JSON.stringify({ now: new Date(), log: log.splice(0) })}`);
  answer();
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const [name, ...args] = JSON.parse(line);
    commands[name](...args);
    answer();
  }
  process.exit(0);
}

main();
