<?xml version="1.0" encoding="UTF-8"?>
<components xmlns="http://openoffice.org/2010/uno-components">
  <component loader="com.sun.star.loader.Python" uri="component.py">
    <implementation name="org.cropquote.Bridge"><service name="org.cropquote.Bridge"/></implementation>
  </component>
</components>
