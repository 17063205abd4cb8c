autocmd BufNewFile,BufRead *.layout,*.panel,*.board setfiletype pixplan
