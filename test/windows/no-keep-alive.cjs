// Wine cannot set TCP keep-alive, which makes every fetch fail. Real Windows needs no such preload.
const { Socket } = process.getBuiltinModule("node:net");

Socket.prototype.setKeepAlive = function () {
  return this;
};
const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  for (const key of Object.getOwnPropertySymbols(this))
    if (key.description === "kSetKeepAlive") this[key] = false;
  return connect.apply(this, args);
};
