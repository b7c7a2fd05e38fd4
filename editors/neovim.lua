-- Starts `cminus lsp` for C-Minus files, in Neovim 0.7 or later.
local client ---@type integer?

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.cm", "*.cminus", "*.cmm", "*.mc", "*.sy" },
  callback = function()
    client = client or vim.lsp.start_client({ name = "cminus", cmd = { "cminus", "lsp" } })
    vim.bo.filetype = "cminus"
    vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.lsp.buf_attach_client(0, client)
  end,
})
