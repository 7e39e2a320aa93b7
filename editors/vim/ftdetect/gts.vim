" Not setfiletype: Vim itself takes .gts for a kind of TypeScript.
autocmd BufNewFile,BufRead *.gts,*.alt set filetype=gts
