-- What a user does with the file that tests/lsp.rs opens: takes the fix for its error, renames `n`, and saves.

---@param what string
---@param condition fun(): boolean
local function wait_until(what, condition)
  assert(vim.wait(20000, condition, 10), "still waiting for " .. what)
end

local function session()
  wait_until("the error", function() return #vim.diagnostic.get(0) == 1 end)
  assert(vim.diagnostic.get(0)[1].code == "E0201")

  vim.ui.select = function(choices, _, choose) choose(choices[1]) end
  vim.api.nvim_win_set_cursor(0, { 3, 11 })
  vim.lsp.buf.code_action()
  wait_until("the fix", function() return #vim.diagnostic.get(0) == 0 end)

  vim.lsp.buf.definition()
  wait_until("the jump", function() return vim.fn.line(".") == 1 end)

  vim.lsp.buf.rename("total")
  wait_until("the new name", function() return vim.fn.getline(1) == "int total;" end)
  vim.cmd("write")
end

local succeeded, reason = pcall(session)
if not succeeded then
  io.stderr:write(reason, "\n")
end
vim.cmd(succeeded and "qall!" or "cquit")
