# For the RTOSes, whose main thread has by default a smaller stack than a solve may need.

# Warns if the Kconfig symbol `setting` gives the main thread too few bytes, unless solves run elsewhere.
function(maxcover_check_main_stack setting)
  # The stack bound of docs/embedded.md, with room for the caller, a callback and an interrupt.
  set(advised 6144)
  if(${setting} LESS advised AND NOT CONFIG_MAXCOVER_OWN_STACK)
    message(WARNING "${setting} is ${${setting}}, and a solve of maxcover's may overflow that stack. Raise it to ${advised}. "
                    "If solves run on another thread, or you have sized the stack yourself, set CONFIG_MAXCOVER_OWN_STACK=y.")
  endif()
endfunction()
