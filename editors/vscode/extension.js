// Starts `cminus lsp` for C-Minus files.
"use strict";

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
function activate() {
  const command = workspace.getConfiguration("cminus").get("path", "cminus");
  client = new LanguageClient("cminus", "C-Minus", { command, args: ["lsp"] }, {
    documentSelector: [{ language: "cminus" }],
  });
  return client.start();
}

/** @returns {Promise<void> | undefined} */
function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
