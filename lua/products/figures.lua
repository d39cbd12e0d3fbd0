return {about="",needs=function() return {} end}
