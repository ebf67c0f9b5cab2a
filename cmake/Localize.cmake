# Run as a script. Links what the functions of HEADER need from the Rust ARCHIVE into one OBJECT, and makes every other
# symbol local. The object can then neither clash with another Rust library nor replace the program's memset or maths.
# It keeps a section for each function, so that the final link can still drop what is not called.

file(READ "${HEADER}" header)
string(REGEX MATCHALL "[ *]maxcover_[a-z_]+\\(" roots "${header}")
list(TRANSFORM roots REPLACE ".(.*)\\(" "-Wl,-u,\\1")
separate_arguments(FLAGS UNIX_COMMAND "${FLAGS}")
# The flags choose the machine. These would bring in start-up code or instrumentation.
list(FILTER FLAGS EXCLUDE REGEX "^(--?specs|-fsanitize|-flto|--coverage|-fprofile|-T|-Wl,)")

execute_process(
  COMMAND "${COMPILER}" ${FLAGS} -nostdlib -r -Wl,--gc-sections,--unique ${roots} -o "${OBJECT}.whole" "${ARCHIVE}"
  COMMAND_ERROR_IS_FATAL ANY)
# A section group of the same name in another Rust library would displace ours, so the groups are dissolved.
execute_process(
  COMMAND "${OBJCOPY}" --wildcard "--keep-global-symbol=maxcover_*" --strip-debug
          --remove-section=.group --remove-section=.llvmbc --remove-section=.llvmcmd "${OBJECT}.whole" "${OBJECT}"
  COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE "${OBJECT}.whole")
